"""Invoices for contributions and buy-ins."""
