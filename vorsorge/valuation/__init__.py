"""Valuations of the ledger, stored with all that they rest on."""
