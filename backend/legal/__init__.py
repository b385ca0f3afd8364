"""Legal messages for their recipient."""
