"""The route that takes commands, and the requests that wait for a second user."""
