"""Importing ARP limits."""
