"""Actions that belong to no feature."""
