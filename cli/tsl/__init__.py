"""The verbs under `riskdesk tsl`."""
