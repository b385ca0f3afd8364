"""Members, users, their rights, and logging in."""
