"""What every feature runs on: transactions, the command pipeline, the event log and background jobs."""
