"""Members, users and what they are entitled to."""
