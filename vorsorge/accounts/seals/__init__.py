"""Seals: a digest of the whole ledger, which someone outside the fund keeps."""
