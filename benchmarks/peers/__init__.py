"""Vorsorge beside its peers, in one run on one PostgreSQL server."""
