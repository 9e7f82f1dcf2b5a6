"""A wall that holds back soil and water: a flood wall, or the wing of a sluiceway."""
