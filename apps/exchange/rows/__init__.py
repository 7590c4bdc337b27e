"""Segment rows from a spreadsheet."""
