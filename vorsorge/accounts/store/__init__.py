"""The event store: hashing, encoding, locking, and reading and writing in bulk."""
