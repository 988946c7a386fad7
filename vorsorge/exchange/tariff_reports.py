"""What the calculators for the two collective plan types report, in JSON's types."""

from pathlib import Path
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial import steiner_balance as balance
from vorsorge.actuarial.points import Bases, Tariff
from vorsorge.actuarial.points_card import card
from vorsorge.actuarial.steiner import AverageFund, Method
from vorsorge.actuarial.tariff_bases import Derivation
from vorsorge.exchange import tariff_files
from vorsorge.rules.language import retell, say
from vorsorge.rules.money import FRANC, Money

Report: TypeAlias = dict[str, Any]

_FACTOR_DECIMALS: Final = 4


def average_fund(bases: Path, **terms: float) -> AverageFund:
    return AverageFund(tariff_files.average_factors(bases), **terms)


def entry_gains(fund: AverageFund) -> Report:
    ages, limit = np.arange(fund.factors.ages[0], fund.retirement_age), fund.limit_age()
    return {
        "limit_age": limit and round(limit, 4),
        "entry_ages": _rows(
            entry_age=(ages, 0),
            pension_rate_pct=(100 * fund.pension_rate(ages), 4),
            natural_contribution_pct=(100 * fund.natural_contribution(ages), 4),
            entry_reserve_pct=(100 * fund.entry_reserve(ages), 4),
            buy_in_pct=(100 * fund.buy_in(ages), 4),
            entry_gain_pct=(balance.entry_gains(fund, ages, 100), 4),
            alpha=(fund.entry_gain_share(ages), 6),
        ),
    }


def average_contribution(fund: AverageFund, path: Path, assets: Money) -> Report:
    members = tariff_files.average_members(path)
    collective = balance.collective_contribution(fund, members, assets / FRANC)
    mean = balance.mean_entry_age(members)
    return {
        "collective_pct": round(100 * collective, 4),
        "mean_entry_age": round(mean, 4),
        "at_mean_entry_age_pct": round(100 * float(fund.natural_contribution(mean)), 4),
    }


def average_reserves(
    fund: AverageFund,
    path: Path,
    assets: Money,
    method: str,
    phase: float,
    interest: float,
    surcharge: float,
) -> Report:
    entry, age, salary = members = tariff_files.average_members(path)
    reserves = balance.reserves(fund, members)
    plain = reserves[Method.UNADJUSTED]
    exits = balance.ExitScale(surcharge).values(
        members.years, balance.paid_in(fund, members), plain
    )
    sheet = balance.BalanceSheet.of(fund, members, Method(method), assets / FRANC, phase)
    test = balance.Compatibility(sheet.reserve, sheet.strengthening, float(exits.sum()))
    totals = {
        "assets": sheet.assets,
        "present_value_benefits": sheet.benefits,
        "present_value_contributions": sheet.contributions,
        "reserve": sheet.reserve,
        "negative_reserves": float(np.minimum(plain, 0).sum()),
        "surplus_before_strengthening": sheet.surplus_before,
        "strengthening": sheet.strengthening,
        "surplus": sheet.surplus,
        "exit_values": test.exit_values,
        "strengthening_needed": test.needed,
    }
    return {
        "members": _rows(
            entry_age=(entry, 4),
            age=(age, 4),
            salary=(salary, 2),
            **{str(name): (values, 2) for name, values in reserves.items()},
            retrospective=(salary * fund.retrospective(entry, age, interest), 2),
            exit_value=(exits, 2),
            exit_loss=(np.add(*balance.ExitLosses.of(exits, plain)), 2),
        ),
        **{name: round(total, 2) for name, total in totals.items()},
        "compatible": test.holds,
    }


def average_bases(origin: Path | Derivation, spouse: float, child: float) -> Report:
    if isinstance(origin, Path):
        factors = tariff_files.average_factors(origin)
    else:
        factors = origin.average_factors(spouse, child)
    return _source(origin) | {
        "ages": _rows(
            age=(factors.ages, 0),
            contribution_annuity=(factors.annuity, _FACTOR_DECIMALS),
            benefit_present_value=(factors.benefits, _FACTOR_DECIMALS),
        )
    }


def points_tariff(
    origin: Path | Derivation,
    printed: Path | None,
    spouse: float,
    loadings: tuple[float, float],
    two_entry: bool,
) -> Report:
    if isinstance(origin, Path):
        bases = tariff_files.points_bases(origin)
    else:
        bases = origin.points_bases(*loadings)
    tariff, report = _tariff(printed, bases, spouse), _source(origin)
    if two_entry:
        entry, age = np.triu_indices(len(tariff.ages))
        report["factors"] = _rows(
            entry_age=(entry + tariff.first_age, 0),
            attained_age=(age + tariff.first_age, 0),
            age_factor=(tariff.two_entry(bases)[entry, age], 6),
        )
        return report
    ages = np.arange(tariff.first_age, bases.retirement_age + 1)
    pension, survivors, annuity = bases.at(ages)
    report["ages"] = _rows(
        age=(ages, 0),
        credit_per_1000=(1000 * np.append(tariff.credit, 0), 2),
        survivors_premium_per_1000=(1000 * np.append(tariff.premium, 0), 2),
        pension_present_value=(pension, _FACTOR_DECIMALS),
        survivors_present_value=(survivors, _FACTOR_DECIMALS),
        premium_annuity=(annuity, _FACTOR_DECIMALS),
    )
    return report | _extrapolation(bases)


def points_card(
    tariff: Path | None,
    bases: Path,
    history: Path,
    two_entry: bool,
    two_entry_tariff: Path | None,
    spouse: float,
    loading: float,
) -> Report:
    values, years = tariff_files.points_bases(bases), tariff_files.points_history(history)
    rates = _tariff(tariff, values, spouse)
    credits_ = rates.two_entry(values) if two_entry else None
    if two_entry_tariff:
        credits_ = tariff_files.two_entry_tariff(two_entry_tariff, rates)
    found = card(rates, values, years, credits_, spouse_share=spouse, loading=loading)
    report = {"years": _rows(**{name: (column, 6) for name, column in found._asdict().items()})}
    return report | (_extrapolation(values) if found.age[-1] == rates.ages[-1] else {})


def _tariff(printed: Path | None, bases: Bases, spouse: float) -> Tariff:
    return tariff_files.points_tariff(printed, bases) if printed else Tariff.derived(bases, spouse)


def _extrapolation(bases: Bases) -> Report:
    note = say(
        "The present values at {age} are not in the bases, and are extrapolated.",
        age=bases.retirement_age,
    )
    return {"message": note} if bases.extrapolated else {}


def _source(origin: Path | Derivation) -> Report:
    if isinstance(origin, Path):
        return {"source": origin.name}
    source = say(
        "{basis}, year {year}, {rate:g}%, {women:g}% women",
        basis=retell(origin.basis.label),
        year=origin.year,
        rate=100 * origin.interest,
        women=100 * origin.women,
    )
    return {"source": source}


def _rows(**columns: tuple[ArrayLike, int]) -> list[dict[str, float]]:
    """Each column comes with its decimals."""
    lists = [np.round(np.asarray(values, float), n).tolist() for values, n in columns.values()]
    return [
        {name: int(v) if v.is_integer() else v for name, v in zip(columns, row, strict=True)}
        for row in zip(*lists, strict=True)
    ]
