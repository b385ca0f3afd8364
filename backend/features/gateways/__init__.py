"""FIX gateways: their status reports, and the alerts and warnings that follow from them."""
