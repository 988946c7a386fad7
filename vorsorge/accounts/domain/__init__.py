"""The ledger's rules. Pure: no Django, no I/O, no clock."""
