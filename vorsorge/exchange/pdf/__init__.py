"""A small kit for every PDF that the fund issues, on reportlab. Text is never read as markup."""
