"""Flexible contracts, which are a tab of the Pre-trade pane."""
