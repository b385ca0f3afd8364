"""Advanced Risk Protection (ARP): limits on margin figures, their breaches, and stops."""
