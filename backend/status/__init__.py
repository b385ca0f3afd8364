"""How things stand: the board for consoles, and health."""
