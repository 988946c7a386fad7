"""IBANs, BICs and the references that go with a payment."""

import re
from typing import Final

from stdnum import bic as bics
from stdnum import iban as ibans
from stdnum import iso11649
from stdnum.ch import esr

from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

# The bank's number in a QR-IBAN runs from 30000 to 31999.
_QR_IBAN: Final = re.compile(r"(CH|LI)\d\d3[01].*")


def is_qr(iban: str) -> bool:
    return bool(_QR_IBAN.fullmatch(iban))


def is_domestic(iban: str) -> bool:
    return iban.startswith(("CH", "LI"))


def any_iban(text: str) -> str:
    if not (text.isascii() and ibans.is_valid(text)):
        cause = say("this is not a valid IBAN; compare it with the bank card or the bill")
        raise Refusal(cause, field="iban")
    return str(ibans.compact(text))


def own_iban(text: str) -> str:
    """Of a person's account."""
    if is_qr(iban := any_iban(text)):
        cause = say(
            "this is a QR-IBAN, which only takes payments of bills; give the account's IBAN"
        )
        raise Refusal(cause, field="iban")
    return iban


def bic(text: str) -> str:
    if text and not (text.isascii() and bics.is_valid(text)):
        raise Refusal(say("this is not a BIC such as POFICHBEXXX"), field="bic")
    return str(bics.compact(text))


def reference(iban: str, text: str) -> str:
    """A QR-IBAN needs a QR reference. Any other may have a creditor reference (ISO 11649)."""
    compact = "".join(text.split()).upper()
    if is_qr(iban):
        if not (re.fullmatch("[0-9]{27}", compact) and int(compact) and esr.is_valid(compact)):
            cause = say("a QR-IBAN needs the bill's QR reference, with its 27 digits all correct")
            raise Refusal(cause, field="reference")
    elif compact and not (re.fullmatch("RF[0-9A-Z]+", compact) and iso11649.is_valid(compact)):
        cause = say(
            "this IBAN takes only a valid creditor reference, which begins with RF; "
            "other text belongs in the message"
        )
        raise Refusal(cause, field="reference")
    return compact
