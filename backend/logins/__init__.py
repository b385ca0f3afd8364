"""Passwords, tokens, and throttling of wrong guesses."""
