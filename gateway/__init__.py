"""The FIX gateway: a relay that checks orders with the server, and a listener to drop copies."""
