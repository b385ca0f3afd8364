"""The Textual app, with its panes and dialogs."""
