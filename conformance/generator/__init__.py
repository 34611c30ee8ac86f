"""Makes the conformance vectors from their source texts, with a plain writer of its own."""
