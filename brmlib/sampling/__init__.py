"""Planning, running, checkpointing and tabulating samples, for any kind of measurement."""
