"""The API, its storage and the demo market."""
