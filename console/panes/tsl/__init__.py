"""The TSL pane."""
