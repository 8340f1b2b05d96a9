"""The observers of a run that write its results."""
