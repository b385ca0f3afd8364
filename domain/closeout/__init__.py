"""The close-out of an insolvent clearing member."""
