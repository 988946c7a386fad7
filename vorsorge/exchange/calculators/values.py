"""Bases and present values."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from vorsorge.exchange.calculators import fields as f
from vorsorge.exchange.calculators.model import Calculator, Result, in_pct
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

if TYPE_CHECKING:
    from vorsorge.actuarial.annuities import Lives
    from vorsorge.actuarial.basis import Basis
    from vorsorge.actuarial.payments import Payments

# What each kind of pension takes, beyond what all do. Those after the bar must be given.
_KINDS: Final = {
    "old-age": (phrase("Old-age pension"), "deferred term status before |"),
    "widowed": (phrase("Spouse's pension in payment"), "deferred term |"),
    "disability": (phrase("Disability pension in payment"), "deferred term |"),
    "orphan": (phrase("Orphan's pension in payment"), "| end_age"),
    "child": (phrase("Pension for a pensioner's child"), "status child_age | end_age"),
    "prospective-disability": (phrase("Prospective disability pension"), "lifelong | term"),
    "spouse": (
        phrase("Prospective spouse's pension"),
        "deferred term status before spouse_age spouse_sex |",
    ),
    "orphans": (phrase("Prospective orphans' pensions"), "deferred term status before | end_age"),
}
_STATUSES: Final = {
    "active": phrase("Active members"),
    "pensioner": phrase("Pensioners"),
    "disabled": phrase("The disabled"),
    "widowed": phrase("The widowed"),
}
_INDIVIDUAL: Final = phrase("Selects the individual method.")
_DEFERRED: Final = f.number("deferred", phrase("Years until it starts"))
_TERM: Final = f.number("term", phrase("Years that it lasts"), help=phrase("By default for life."))


def _annuity(
    table: Path,
    age: float,
    rate: float,
    sex: str | None,
    year: int | None,
    base_year: int | None,
    **terms: Any,
) -> Result:
    from vorsorge.actuarial.annuities import Lives, life_annuity
    from vorsorge.exchange.basis_files import read_life_table

    basis = read_life_table(table, base_year)
    curves = {whose: curve.to_document() for (_, whose), curve in basis.curves.items()}
    if not sex and len(curves) > 1 and curves["m"] != curves["f"]:
        cause = say("{path} has tables for men and for women; choose one", path=table.name)
        raise Refusal(cause, field="sex")
    year = year or basis.base_year
    if basis.generational and not year:
        cause = say("{path} is generational; give the first year to be lived", path=table.name)
        raise Refusal(cause, field="year")
    life = Lives.of(sex or next(iter(curves)), age, year or 0)
    return Result({"value": float(life_annuity(basis, life, **_given(terms)).value(rate))}, basis)


def _describe(basis: "Basis", year: int, age: float) -> Result:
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
    return Result({"year": year, "life_expectancy": expectancies, "tables": tables}, basis)


def _present_value(
    kind: str,
    sex: str,
    age: float,
    rate: tuple[float, ...],
    cash_flows: bool,
    basis: "Basis",
    year: int,
    **options: Any,
) -> Result:
    from vorsorge.actuarial.annuities import Lives

    given = _given(options)
    optional, required = (set(names.split()) for names in _KINDS[kind][1].split("|"))
    if missing := required - given.keys():
        raise Refusal(say("this kind of pension needs it"), field=min(missing))
    if stray := given.keys() - optional - required - {"per_year", "increase"}:
        raise Refusal(say("this kind of pension does not take it"), field=min(stray))
    payments = _payments(kind, basis, Lives.of(sex, age, year), given)
    found: dict[str, Any] = {"value": float(payments.value(rate)), "year": year}
    if cash_flows:
        expected = enumerate(payments.cash_flows().by_year.tolist(), year)
        found["cash_flows"] = [{"year": when, "amount": paid} for when, paid in expected if paid]
    return Result(found, basis)


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: each for name, each in options.items() if each is not None and each is not False}


def _payments(kind: str, basis: "Basis", life: "Lives", given: dict[str, Any]) -> "Payments":
    from vorsorge.actuarial import annuities, survivors

    if kind in ("spouse", "orphans", "prospective-disability") and "term" in given:
        given["cover"] = given.pop("term")
    if "spouse_age" in given:
        given.setdefault("spouse_sex", ~life.female)
        return survivors.spouse_individual(basis, life, **given)
    if "spouse_sex" in given:
        raise Refusal(say("the spouse's sex counts only with an age"), field="spouse_age")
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


def _certain(years: tuple[float, ...], rate: tuple[float, ...], per_year: int) -> Result:
    from vorsorge.actuarial.conversion import annuity_certain

    rows = [
        {
            "years": term,
            "interest_pct": in_pct(interest),
            "value": (value := float(annuity_certain(term, interest, per_year))),
            "conversion_rate_pct": in_pct(1 / value),
        }
        for term in years
        for interest in rate
    ]
    return Result({"rows": rows})


CALCULATORS: Final = (
    Calculator(
        "present-value",
        phrase("Present value of a pension"),
        phrase("The value of a pension of 1 a year that runs, is deferred or may yet arise."),
        _present_value,
        (
            f.choice(
                "kind",
                phrase("Kind of pension"),
                {kind: about[0] for kind, about in _KINDS.items()},
                required=True,
            ),
            f.SEX,
            f.AGE,
            f.RATE.but(most=130, help=phrase("Several are the spot rates for 1, 2, ... years.")),
            f.PER_YEAR,
            f.INCREASE,
            _DEFERRED,
            _TERM,
            f.choice(
                "status",
                phrase("Whose mortality applies"),
                _STATUSES,
                help=phrase("By default that of pensioners."),
            ),
            f.choice("before", phrase("Whose applies until it starts"), _STATUSES),
            f.number("spouse_age", phrase("Age of the spouse"), help=_INDIVIDUAL),
            f.choice("spouse_sex", phrase("Sex of the spouse"), f.SEXES),
            f.number("child_age", phrase("Age of the child"), help=_INDIVIDUAL),
            f.CHILD_END_AGE.but(name="end_age", default=""),
            *f.BASIS,
            f.flag("lifelong", phrase("A prospective disability pension is paid for life")),
            f.flag("cash_flows", phrase("List the expected payments by year")),
        ),
    ),
    Calculator(
        "annuity",
        phrase("Life annuity from a table"),
        phrase("A life annuity of 1 a year, in advance. Monthly, it is the yearly one less 11/24."),
        _annuity,
        (
            f.file(
                "table",
                phrase("Mortality table"),
                phrase("XTbML, or CSV or xlsx with age and qx."),
                required=True,
            ),
            f.AGE,
            f.RATE,
            f.PER_YEAR.but(default="1"),
            _DEFERRED,
            _TERM,
            f.SEX.but(required=False, help=phrase("If the file has both.")),
            f.year(
                "year", phrase("First year to be lived"), help=phrase("By default the base year.")
            ),
            f.year("base_year", phrase("Base year"), help=phrase("If the file does not state it.")),
        ),
    ),
    Calculator(
        "annuity-certain",
        phrase("Annuity certain"),
        phrase("An annuity for a fixed time, and its conversion rate."),
        _certain,
        (
            f.number("years", _TERM.label, 1, 200, required=True, most=20),
            f.RATE.but(most=20),
            f.PER_YEAR.but(default="1"),
        ),
    ),
    Calculator(
        "basis",
        phrase("Life expectancy and tables"),
        phrase("What a basis holds, and the life expectancy that follows from it."),
        _describe,
        (f.AGE.but(required=False, default="65"), *f.BASIS),
    ),
)
