"""Many variants of one model: parameter sweeps and sizing."""
