"""Margin figures, from a feed or from files."""
