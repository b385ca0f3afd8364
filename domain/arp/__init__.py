"""Advanced Risk Protection: limits on margin figures, breaches, stops and halts."""
