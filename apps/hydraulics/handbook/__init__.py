"""The formulas of the reference book: those that staff look up, and that no worksheet needs."""
