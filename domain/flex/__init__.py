"""Flexible contracts: listed futures and options that two members agree off-book, on their own terms."""
