"""Reading the event log, its alerts, and checking its hash chain."""
