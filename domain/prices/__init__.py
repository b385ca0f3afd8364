"""Reference prices: what a feed posts, and when a price is stale."""
