"""The least-cost sizes for a whole pipeline. Start at `suggest.suggest`."""
