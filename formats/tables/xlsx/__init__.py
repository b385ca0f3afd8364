"""Reads xlsx workbooks as a stream of XML, in memory that follows their cells and not their extent."""
