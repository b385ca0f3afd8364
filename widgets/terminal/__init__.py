"""Talking to a real terminal: its keys, its screen and its bad days."""
