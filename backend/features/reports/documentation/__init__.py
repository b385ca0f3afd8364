"""The written documentation that a CM owes for each stop."""
