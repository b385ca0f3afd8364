"""The pre-trade gate: what an order gateway may send, and what its orders count against."""
