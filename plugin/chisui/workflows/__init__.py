"""What the commands do. They know a structure only through `Structure`."""
