"""Funds with an average contribution. The work is in `tariff_reports`."""

from pathlib import Path
from typing import Any, Final

from vorsorge.exchange.calculators import fields as f
from vorsorge.exchange.calculators import tariff_tables
from vorsorge.exchange.calculators.labels import METHODS
from vorsorge.exchange.calculators.model import Calculator, Result
from vorsorge.rules.language import phrase
from vorsorge.rules.money import Money

_BASES: Final = f.file(
    "bases",
    tariff_tables.AS_PRINTED,
    phrase("With age, contribution_annuity and benefit_present_value."),
    required=True,
)
_FUND: Final = (
    _BASES,
    f.share("base_rate", phrase("Pension rate before the reduction"), "100", 300),
    f.share("rate_step", phrase("Reduction for each year of the age at entry"), "1.5", 5),
    f.whole("buy_in_age", phrase("A buy-in is due above the age of"), 0, 70, default="30"),
    f.share("buy_in_step", phrase("Buy-in for each year above it, of the salary"), "3.6"),
)
_CONTRIBUTION: Final = f.percent("contribution", phrase("Average contribution"), 1, required=True)
_MEMBERS: Final = (
    f.file("members", phrase("Members"), phrase("With entry_age, age and salary."), required=True),
    f.amount("assets", phrase("Assets of the active members")),
)


def _entry_gains(**fund: Any) -> Result:
    from vorsorge.exchange import tariff_reports as reports

    return Result(reports.entry_gains(reports.average_fund(**fund)))


def _contribution(members: Path, assets: Money, **fund: Any) -> Result:
    from vorsorge.exchange import tariff_reports as reports

    return Result(reports.average_contribution(reports.average_fund(**fund), members, assets))


def _reserves(
    members: Path,
    assets: Money,
    method: str,
    phase: float,
    rate: float,
    surcharge: float,
    **fund: Any,
) -> Result:
    from vorsorge.exchange import tariff_reports as reports

    model = reports.average_fund(**fund)
    return Result(reports.average_reserves(model, members, assets, method, phase, rate, surcharge))


def _bases(bases: Path | None, spouse: float, child: float, toml: bool, **source: Any) -> Result:
    from vorsorge.exchange import tariff_reports as reports

    origin = tariff_tables.origin(bases, **source)
    report = reports.average_bases(origin, spouse, child)
    return tariff_tables.result(report, origin, "bases" if toml else None)


CALCULATORS: Final = (
    Calculator(
        "average-bases",
        phrase("Bases for an average contribution"),
        phrase("The present values of an average-contribution fund, as printed or derived."),
        _bases,
        (
            _BASES.but(required=False),
            f.share("spouse", phrase("Spouse's pension"), "66.6667"),
            f.share("child", phrase("Child's pension"), "20"),
            *tariff_tables.DERIVATION,
        ),
    ),
    Calculator(
        "average-contribution",
        phrase("Average contribution"),
        phrase("The average contribution by collective equivalence, and at the mean entry age."),
        _contribution,
        (*_FUND, *_MEMBERS),
    ),
    Calculator(
        "entry-gains",
        phrase("Entry gains"),
        phrase("The limit age of an average contribution, and what each entry age gains or costs."),
        _entry_gains,
        (*_FUND, _CONTRIBUTION),
    ),
    Calculator(
        "average-reserves",
        phrase("Reserves under an average contribution"),
        phrase("Each member's reserve by every method, the balance sheet, and the exit scale."),
        _reserves,
        (
            *_FUND,
            _CONTRIBUTION,
            *_MEMBERS,
            f.choice("method", phrase("Method of the strengthening"), METHODS, default="natural"),
            f.share("phase", phrase("Share of the strengthening built up so far"), "100"),
            f.share("rate", phrase("Technical rate of the present values"), "4", 20),
            f.share("surcharge", phrase("Exit surcharge for each year of membership"), "1", 10),
        ),
    ),
)
