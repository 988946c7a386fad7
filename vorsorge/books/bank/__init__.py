"""The bank's entries, and what each one settles."""
