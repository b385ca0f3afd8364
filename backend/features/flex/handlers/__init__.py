"""The commands on flexible contracts."""
