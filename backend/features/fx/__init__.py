"""The FX Rolling Spot book, and the cases that close positions out."""
