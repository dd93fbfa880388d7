"""The meters of a run that is not made."""
