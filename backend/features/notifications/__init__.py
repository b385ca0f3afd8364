"""The webhook, alerts by e-mail, chat or pager, and the warning before the disk is full."""
