"""Transaction Size Limits (TSLs): the largest quantity that one order may have, and who set it."""
