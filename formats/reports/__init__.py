"""What Riskdesk writes for people outside the console. The layouts are our own."""
