"""What both kinds of wall share."""
