"""Logging in, and the lists for administrators."""
