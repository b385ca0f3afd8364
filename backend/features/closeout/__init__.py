"""Closes out an insolvent clearing member, on the positions and prices that the server has."""
