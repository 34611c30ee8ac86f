"""A plain writer of every part of the format that the vectors need."""
