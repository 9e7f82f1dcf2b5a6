"""Steel sheet piles and their ties, in a wall or in a levee."""
