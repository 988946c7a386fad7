"""Employers' salary declarations, and the transactions that they propose."""
