"""A simulated venue and a scripted trader, for the demo and for tests."""
