"""What the standards share. It may cite their clauses, and imports none of them."""
