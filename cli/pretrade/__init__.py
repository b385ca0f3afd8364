"""The parts of `riskdesk pretrade`."""
