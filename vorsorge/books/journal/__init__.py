"""The double-entry journal, its periods and its reports."""
