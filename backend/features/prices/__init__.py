"""Reference prices from a market data feed."""
