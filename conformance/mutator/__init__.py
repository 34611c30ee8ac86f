"""Mutation testing: measures the suite by the mistakes that it finds in the second reader."""
