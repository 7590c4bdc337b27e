"""Everything in one file, which any later version can restore on either database."""
