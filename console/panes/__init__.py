"""One package for each feature. A package with a `PANE` gets a digit key. Any may add actions."""
