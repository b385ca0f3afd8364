"""Traders, products, capacity and Transaction Size Limits."""
