"""The event log over HTTP, with long polls."""
