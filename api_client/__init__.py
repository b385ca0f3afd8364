"""Riskdesk's API as an async Python library."""
