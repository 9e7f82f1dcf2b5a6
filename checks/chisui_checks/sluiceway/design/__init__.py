"""The search for a sluiceway's spans, camber and cutoffs (スパン割, §5.1.1)."""
