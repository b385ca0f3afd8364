"""Daily settlement prices."""
