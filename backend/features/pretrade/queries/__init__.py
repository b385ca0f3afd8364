"""The lists of the Pre-trade pane."""
