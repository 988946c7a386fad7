"""People and employers. Personal data lives here and never in an event, so it can be erased."""
