"""What each role may do with declarations, invoices, payments, the bank and the journal."""
