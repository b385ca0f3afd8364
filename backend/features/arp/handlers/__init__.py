"""The commands on ARP limits and on the status of members."""
