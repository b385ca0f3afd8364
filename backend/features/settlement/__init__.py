"""Daily settlement prices, from the house's price feed and its own prices."""
