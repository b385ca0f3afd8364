"""The pre-trade gate. It keeps nothing in memory: each batch reads the rows that it touches."""
