"""The pre-trade gate, which checks each order against halts, size limits and pre-trade limits."""
