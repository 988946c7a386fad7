"""Points plans. The work is in `tariff_reports`."""

from pathlib import Path
from typing import Any, Final

from vorsorge.exchange.calculators import fields as f
from vorsorge.exchange.calculators import tariff_tables
from vorsorge.exchange.calculators.model import Calculator, Result
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

_BASES: Final = f.file(
    "bases",
    tariff_tables.AS_PRINTED,
    phrase("With age, pension_present_value, survivors_present_value and premium_annuity."),
)
_TARIFF: Final = f.file(
    "tariff",
    phrase("Tariff, as printed"),
    phrase("With age, credit_per_1000 and survivors_premium_per_1000. By default it is derived."),
)
_SPOUSE: Final = f.share("spouse", phrase("Spouse's pension"), "50")
_TWO_ENTRY: Final = f.flag("two_entry", phrase("Credits by entry age and attained age"))


def _tariff(
    bases: Path | None,
    tariff: Path | None,
    spouse: float,
    longevity: float,
    orphans: float,
    two_entry: bool,
    toml: bool,
    **source: Any,
) -> Result:
    from vorsorge.exchange import tariff_reports as reports

    if tariff and not bases:
        raise Refusal(
            say("a printed tariff needs the present values printed with it"), field="bases"
        )
    if two_entry and toml:
        raise Refusal(say("a plan takes the one-entry table, and sets entries = 2"), field="toml")
    origin = tariff_tables.origin(bases, **source)
    report = reports.points_tariff(origin, tariff, spouse, (longevity, orphans), two_entry)
    return tariff_tables.result(report, origin, "tariff" if toml else None)


def _card(**given: Any) -> Result:
    from vorsorge.exchange import tariff_reports as reports

    return Result(reports.points_card(**given))


CALCULATORS: Final = (
    Calculator(
        "points-tariff",
        phrase("Tariff of a points plan"),
        phrase("The credits and premiums by age, as printed or derived."),
        _tariff,
        (
            _BASES,
            _TARIFF,
            _SPOUSE,
            f.share("longevity", phrase("Loading for each year until retirement"), "0.5", 5),
            f.share("orphans", phrase("Loading for orphans on the spouse's pension"), "5"),
            *tariff_tables.DERIVATION,
            _TWO_ENTRY,
        ),
    ),
    Calculator(
        "points-card",
        phrase("A member's points card"),
        phrase("Credits, pensions, premium and reserve, year by year."),
        _card,
        (
            _BASES.but(required=True),
            f.file(
                "history",
                phrase("The member's history"),
                phrase("With age, point_value_chf and contribution_chf."),
                required=True,
            ),
            _TARIFF,
            f.file(
                "two_entry_tariff",
                phrase("Two-entry tariff, as printed"),
                phrase("With entry_age, attained_age and age_factor."),
            ),
            _SPOUSE,
            f.share("loading", phrase("Loading on the reserve"), "0"),
            _TWO_ENTRY,
        ),
    ),
)
