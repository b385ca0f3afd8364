"""TSL files: products, users, capacity and limits, and the older regime's values."""
