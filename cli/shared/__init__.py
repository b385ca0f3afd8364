"""The options, output and server access that the verbs of several features use."""
