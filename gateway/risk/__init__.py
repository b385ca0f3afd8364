"""The gateway's side of its talk with the Riskdesk server."""
