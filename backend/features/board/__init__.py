"""The board: the summary of every feature that a console asks for once a second."""
