"""The `riskdesk` command."""
