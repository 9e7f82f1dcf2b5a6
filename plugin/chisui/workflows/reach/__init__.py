"""Many checks at once: the sections of a reach, or many jobs."""
