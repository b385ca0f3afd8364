"""Transaction Size Limits: how much one order may be for, and who decided it."""
