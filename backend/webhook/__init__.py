"""Sending breaches and halts to the address that the settings name."""
