"""One folder for each kind of structure, with the same file names in each. `table` lists them."""
