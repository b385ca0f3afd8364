"""Taking commands in, and those that wait for a second user."""
