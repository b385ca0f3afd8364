"""Figures that come from files."""
