"""`vorsorge actuary`: bases and present values."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from vorsorge.cli import actuary as shared
from vorsorge.cli.actuary import AGE, FILE, RATE, SEX, SPAN, actuary, in_pct, present, with_basis
from vorsorge.cli.common import YEAR, as_json
from vorsorge.rules.errors import Refusal

if TYPE_CHECKING:
    from vorsorge.actuarial.annuities import Lives
    from vorsorge.actuarial.basis import Basis
    from vorsorge.actuarial.payments import Payments

# What each kind of pension takes, beyond what all do. Those after the bar must be given.
_KINDS = {
    "old-age": "deferred term status before |",
    "widowed": "deferred term |",
    "disability": "deferred term |",
    "prospective-disability": "lifelong | term",
    "spouse": "deferred term status before spouse_age spouse_sex |",
    "orphans": "deferred term status before | end_age",
    "orphan": "| end_age",
    "child": "status child_age | end_age",
}
_STATUS = click.Choice(["active", "pensioner", "disabled", "widowed"])


@actuary.command()
@click.option("--table", type=FILE, required=True, help="XTbML, or CSV or xlsx with age,qx.")
@click.option("--age", type=AGE, required=True)
@shared.rate
@shared.per_year(1)
@click.option("--deferred", type=SPAN, default=0, help="Years until the first payment.")
@click.option("--term", type=SPAN, default=132, help="Years of payment; by default for life.")
@click.option("--sex", type=SEX, help="If the file has both.")
@click.option("--year", type=YEAR, help="For a generational table; by default its base year.")
@shared.base_year
@as_json
def annuity(
    table: Path,
    age: float,
    rate: float,
    per_year: int,
    deferred: float,
    term: float,
    sex: str | None,
    year: int | None,
    base_year: int | None,
    as_json: bool,
) -> None:
    """A life annuity of 1 a year, in advance. Monthly, it is the yearly one less 11/24."""
    from vorsorge.actuarial.annuities import Lives, life_annuity
    from vorsorge.exchange.basis_files import read_life_table

    basis = read_life_table(table, base_year)
    curves = {whose: curve.to_document() for (_, whose), curve in basis.curves.items()}
    if not sex and len(curves) > 1 and curves["m"] != curves["f"]:
        raise Refusal(f"{table.name} has tables for men and for women; choose with --sex")
    year = year or basis.base_year
    if basis.generational and not year:
        raise Refusal(f"{table.name} is generational; give the first year to be lived with --year")
    life = Lives.of(sex or next(iter(curves)), age, year or 0)
    payments = life_annuity(basis, life, deferred=deferred, term=term, per_year=per_year)
    present({"value": float(payments.value(rate))}, as_json, basis)


@actuary.command("basis")
@with_basis
@click.option("--age", type=AGE, default=65, show_default=True)
@as_json
def describe(basis: "Basis", year: int, age: float, as_json: bool) -> None:
    """Checks the files of a basis, and shows its tables and life expectancy."""
    from vorsorge.actuarial.basis import Quantity

    tables = [
        {"table": quantity, "sex": sex, "from_age": curve.first_age, "to_age": curve.last_age}
        for (quantity, sex), curve in sorted(basis.curves.items())
    ]
    expectancies = [
        {"sex": sex, "age": age, "years_to_live": float(basis.life_expectancy(sex, age, year))}
        for (quantity, sex), curve in basis.curves.items()
        if quantity == Quantity.PENSIONER_MORTALITY and curve.closed and curve.first_age <= age
    ]
    present({"year": year, "tables": tables, "life_expectancy": expectancies}, as_json, basis)


@actuary.command("present-value")
@click.argument("kind", type=click.Choice(list(_KINDS)), metavar="KIND")
@click.option("--sex", type=SEX, required=True)
@click.option("--age", type=AGE, required=True, help="Exact, such as 64.25.")
@click.option(
    "--rate",
    "rates",
    type=RATE,
    required=True,
    multiple=True,
    help="The interest; repeated, the spot rates for 1, 2, ... years.",
)
@shared.per_year(12)
@click.option("--increase", type=RATE, default=0, help="The pension's yearly rise.")
@click.option("--deferred", type=SPAN, help="Years until payment, or cover, starts.")
@click.option("--term", type=SPAN, help="Years of payment, or of cover.")
@click.option("--status", type=_STATUS, help="Whose mortality applies; by default pensioners'.")
@click.option("--before", type=_STATUS, help="The status while deferred.")
@click.option("--lifelong", is_flag=True, default=None, help="The pension outlasts the cover.")
@click.option("--spouse-age", type=AGE, help="Selects the individual method.")
@click.option("--spouse-sex", type=SEX, help="By default the other one.")
@click.option("--child-age", type=AGE, help="Selects the individual method.")
@click.option("--end-age", type=AGE, help="The age at which a child's pension ends.")
@click.option("--cash-flows", is_flag=True, help="List the expected payments by year.")
@with_basis
@as_json
def present_value(
    kind: str,
    sex: str,
    age: float,
    rates: tuple[float, ...],
    cash_flows: bool,
    basis: "Basis",
    year: int,
    as_json: bool,
    **options: Any,
) -> None:
    """The present value of a pension of 1 a year.

    \b
    KIND is a pension that runs or is deferred: old-age, widowed, disability, orphan, child;
    or one that may yet arise: spouse, orphans, prospective-disability.
    """
    from vorsorge.actuarial.annuities import Lives

    given = {name: value for name, value in options.items() if value is not None}
    optional, required = (set(names.split()) for names in _KINDS[kind].split("|"))
    stray = given.keys() - optional - required - {"per_year", "increase"}
    for fault, names in (("needs", required - given.keys()), ("does not take", stray)):
        if names:
            raise Refusal(f"{kind} {fault} --{min(names).replace('_', '-')}")
    payments = _payments(kind, basis, Lives.of(sex, age, year), given)
    result: dict[str, Any] = {"value": float(payments.value(rates)), "year": year}
    if cash_flows:
        expected = enumerate(payments.cash_flows().by_year.tolist(), year)
        result["cash_flows"] = [{"year": when, "amount": paid} for when, paid in expected if paid]
    present(result, as_json, basis)


def _payments(kind: str, basis: "Basis", life: "Lives", given: dict[str, Any]) -> "Payments":
    from vorsorge.actuarial import annuities, survivors

    if kind in ("spouse", "orphans", "prospective-disability") and "term" in given:
        given["cover"] = given.pop("term")
    if "spouse_age" in given:
        given.setdefault("spouse_sex", ~life.female)
        return survivors.spouse_individual(basis, life, **given)
    if "spouse_sex" in given:
        raise Refusal("--spouse-sex needs --spouse-age")
    if kind == "orphan":
        return annuities.orphan_annuity(life.age, **given)
    if kind == "widowed":
        return annuities.life_annuity(basis, life, "widowed", **given)
    functions: dict[str, Callable[..., Payments]] = {
        "old-age": annuities.life_annuity,
        "disability": annuities.disability_annuity,
        "prospective-disability": annuities.prospective_disability,
        "spouse": survivors.spouse_collective,
        "orphans": survivors.orphans_collective,
        "child": annuities.child_annuity,
    }
    return functions[kind](basis, life, **given)


@actuary.command("annuity-certain")
@click.option("--years", type=shared.number(1, 200, "years"), required=True, multiple=True)
@click.option("--rate", "rates", type=RATE, required=True, multiple=True)
@shared.per_year(1)
@as_json
def certain(
    years: tuple[float, ...], rates: tuple[float, ...], per_year: int, as_json: bool
) -> None:
    """An annuity for a fixed time, and its conversion rate. Repeat options for a table."""
    from vorsorge.actuarial.conversion import annuity_certain

    rows = [
        {
            "years": term,
            "interest_pct": in_pct(rate),
            "value": (value := float(annuity_certain(term, rate, per_year))),
            "conversion_rate_pct": in_pct(1 / value),
        }
        for term in years
        for rate in rates
    ]
    present({"rows": rows}, as_json)
