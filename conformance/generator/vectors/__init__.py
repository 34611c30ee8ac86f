"""The vectors, page by page of the specification."""
