"""The pages of members and employers. No address names a person: the login says whose they are."""
