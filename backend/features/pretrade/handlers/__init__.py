"""The commands on pre-trade limits, traders, markets and contracts."""
