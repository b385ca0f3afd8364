"""The rules, and the commands, events and views. No I/O and no clock."""
