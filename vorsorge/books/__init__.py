"""Money in and out, and the books that agree with the ledger."""
