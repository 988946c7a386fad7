"""A whole installation in one file, for any database and any later release."""
