"""Salary declarations and exit data: their formats, and their way into proposals."""
