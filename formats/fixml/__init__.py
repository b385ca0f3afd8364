"""Eurex's FIXML messages: risk limits, margin requirements, and legal messages as `News`."""
