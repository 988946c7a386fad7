"""The ledger: events, the store that keeps them, and the services that book and read them."""
