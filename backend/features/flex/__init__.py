"""Flexible contracts."""
