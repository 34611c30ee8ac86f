"""Runs any executable on the conformance vectors. It needs only the standard library."""
