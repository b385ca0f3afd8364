"""How things stand: the board for consoles, health and metrics."""
