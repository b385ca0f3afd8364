"""The stored default fund, and each caller's view of its waterfall."""
