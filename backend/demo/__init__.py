"""The invented cast, the scenarios and the simulated market."""
