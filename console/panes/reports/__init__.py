"""The past, the handover, stop documentation, reports and limit files. They are dialogs, and have no pane."""
