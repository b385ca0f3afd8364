"""The demo's invented firms and users, its scenarios, and the simulated market."""
