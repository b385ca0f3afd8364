"""Stop documentation, the daily report and the shift handover."""
