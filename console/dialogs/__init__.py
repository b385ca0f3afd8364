"""Dialogs that every feature reuses."""
