"""Parts of a terminal interface that know nothing of risk."""
