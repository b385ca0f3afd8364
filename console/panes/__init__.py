"""One package for each feature. Those with a `PANE` get a digit; any may add actions."""
