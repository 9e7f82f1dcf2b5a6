"""What the recognisers of the structures share."""
