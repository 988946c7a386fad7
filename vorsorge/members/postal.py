"""Postal addresses in the parts that QR-bills and payment orders need (ISO 20022)."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Final, NamedTuple

from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_HOUSE_NUMBER: Final = re.compile(r"(.+?),?\s+([0-9]{1,5}\s?[A-Za-z]{0,3})")


class Address(NamedTuple):
    street: str = ""
    house_number: str = ""
    postcode: str = ""
    town: str = ""
    country: str = ""

    @classmethod
    def of(cls, row: object) -> "Address":
        """From anything that has these parts. From None, the empty address."""
        return cls(*(getattr(row, name, "") for name in cls._fields))

    @property
    def is_complete(self) -> bool:
        """Whether a bank takes it. The street is optional."""
        return bool(self.postcode and self.town and self.country)

    @property
    def lines(self) -> list[str]:
        """What follows the name on an envelope."""
        lines = (
            f"{self.street} {self.house_number}".strip(),
            f"{self.postcode} {self.town}".strip(),
            "" if self.country == "CH" else countries().get(self.country, self.country).upper(),
        )
        return [line for line in lines if line]

    def faults(self) -> Iterator[Refusal]:
        if self.country not in countries():
            yield Refusal(say("give the country's two-letter code, such as CH"), field="country")
        if self.country in ("CH", "LI") and not re.fullmatch("[1-9][0-9]{3}", self.postcode):
            yield Refusal(say("a Swiss postcode has four digits"), field="postcode")
        elif not self.postcode:
            yield Refusal(say("this needs a value"), field="postcode")
        if not self.town:
            yield Refusal(say("this needs a value"), field="town")


def split_street(line: str) -> tuple[str, str]:
    """The street, and the house number if the line ends with one."""
    numbered = _HOUSE_NUMBER.fullmatch(line)
    return (numbered[1], numbered[2]) if numbered else (line, "")


@cache
def countries() -> dict[str, str]:
    """English names by the codes of ISO 3166, and Kosovo's, which it lacks."""
    table = files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text(encoding="utf-8")
    return {"XK": "Kosovo"} | dict(re.findall(r"^([A-Z]{2})\t(.+)", table, re.MULTILINE))
