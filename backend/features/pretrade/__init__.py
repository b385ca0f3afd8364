"""The pre-trade gate: its limits, the working orders, and the verdict on each order."""
