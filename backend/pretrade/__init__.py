"""The pre-trade gate. The tables are the truth; a server keeps a copy of the rows that it has touched."""
