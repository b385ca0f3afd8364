"""Going to a trader, a product or an order by name."""
