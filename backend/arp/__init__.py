"""Members, their ARP limits and figures, and stops."""
