"""Writes codecs/: each codec alone, with the steps that the second reader takes through it."""
