"""What people read: the language, the wording of results, and the Japanese catalogue."""
