"""A sheet as it is drawn for people, whatever its format: its annotation, its views and their faces."""
