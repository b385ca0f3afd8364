"""The inline mode: orders pass from clients to the venue only if the server accepts them."""
