"""Gives a fund its books."""

from importlib.resources import files
from textwrap import dedent

IBAN = "CH9300762011623852957"
QR_IBAN = "CH4431999123000889012"


def open_books(fund, starts_on="2025-01-01", more="", *, iban=IBAN, qr_iban=QR_IBAN):
    """With the sample's profile. `more` is further TOML, such as a `[billing]` section."""
    fund.run("fund-profile", files("vorsorge.demo") / "profile.toml")
    text = f'starts_on = {starts_on}\n[bank]\niban = "{iban}"\n'
    text += f'qr_iban = "{qr_iban}"\n' if qr_iban else ""
    return fund.json("import", "books", fund.file("books.toml", text + dedent(more)))
