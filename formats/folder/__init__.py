"""A folder of a firm's own files, each recognised by its content and not by its name."""
