"""The app, its panes and dialogs, and the command line."""
