"""How long a stop takes while each heavy job runs. docs/engineer/performance/stops.md has the method."""
