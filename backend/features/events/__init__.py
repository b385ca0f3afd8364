"""Reading the event log and its legal messages, and acknowledging alerts."""
