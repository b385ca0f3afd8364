"""The daily risk event report."""
