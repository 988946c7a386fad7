"""`vorsorge actuary`: conversion rates, replacement ratios, risk premiums and the legal quote."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from vorsorge.cli import actuary as shared
from vorsorge.cli.actuary import (
    AGE,
    CHF,
    CONVERSION,
    RATE,
    SEX,
    SHARE,
    actuary,
    in_chf,
    in_pct,
    present,
    with_basis,
)
from vorsorge.cli.common import Cell, as_json
from vorsorge.exchange.tables import AMOUNT
from vorsorge.rules import law, money
from vorsorge.rules.ages import OLDEST_AGE, Scale
from vorsorge.rules.errors import Refusal

if TYPE_CHECKING:
    from vorsorge.actuarial.basis import Basis

_WHOLE_AGE = click.IntRange(0, OLDEST_AGE)
_MONTHS = shared.number(0, 120, "months")
_TWO_TO_SIX = ("2", "3", "4", "5", "6")


@actuary.command("conversion-rates")
@shared.rate
@click.option("--age", "ages", type=AGE, multiple=True, help="By default 58 to 70.")
@click.option("--sex", "sexes", type=SEX, multiple=True, help="By default both.")
@click.option("--spouse", type=SHARE, default="60", show_default=True, help="Spouse's pension.")
@click.option("--child", type=SHARE, default="20", show_default=True, help="Child's pension.")
@click.option("--child-end-age", type=AGE, default=25, show_default=True)
@click.option("--increase", type=RATE, default=0, help="The pension's yearly rise.")
@click.option("--loading", type=SHARE, default=0, help="For costs.")
@shared.per_year(12)
@click.option("--conversion", type=CONVERSION, help="A plan's rate: what it promises and loses.")
@with_basis
@as_json
def conversion_rates(
    rate: float,
    ages: tuple[float, ...],
    sexes: tuple[str, ...],
    conversion: float | None,
    basis: "Basis",
    year: int,
    as_json: bool,
    **terms: Any,
) -> None:
    """Neutral conversion rates by sex and age."""
    from vorsorge.actuarial.annuities import Lives
    from vorsorge.actuarial.conversion import (
        Package,
        conversion_loss,
        neutral_rate,
        promised_interest,
    )

    people = [(sex, age) for sex in sexes or "mf" for age in ages or range(58, 71)]
    lives = Lives.of([sex for sex, _ in people], [age for _, age in people], year)
    package = Package(**terms)
    columns = {"neutral_rate_pct": (neutral := neutral_rate(basis, lives, rate, package))}
    if conversion:
        columns["promised_interest_pct"] = promised_interest(basis, lives, conversion, package)
        columns["loss_pct"] = conversion_loss(1, conversion, neutral)
    rows = [
        {"sex": sex, "age": age} | {name: in_pct(column[row]) for name, column in columns.items()}
        for row, (sex, age) in enumerate(people)
    ]
    present({"year": year, "interest_pct": in_pct(rate), "rows": rows}, as_json, basis)


@actuary.command("conversion-loss")
@click.option("--savings", type=CHF, required=True)
@click.option("--conversion", type=CONVERSION, required=True, help="The plan's rate.")
@click.option("--neutral", type=CONVERSION, required=True, help="The neutral rate.")
@as_json
def loss(savings: money.Money, conversion: float, neutral: float, as_json: bool) -> None:
    """What a retirement costs beyond the savings."""
    from vorsorge.actuarial.conversion import conversion_loss

    share = conversion_loss(1, conversion, neutral)
    result = {
        "pension": money.plain(money.portion(savings, _millionths(conversion))),
        "liability": in_chf(savings * (1 + share)),
        "loss": in_chf(savings * share),
        "loss_pct": in_pct(share),
    }
    present(result, as_json)


@actuary.command("golden-rule")
@click.option("--conversion", type=CONVERSION, required=True, help="The conversion rate.")
@click.option("--interest", type=RATE, multiple=True, default=_TWO_TO_SIX, show_default=True)
@click.option("--salary-growth", type=RATE, multiple=True, default=_TWO_TO_SIX, show_default=True)
@click.option(
    "--credit",
    "steps",
    type=(_WHOLE_AGE, SHARE),
    multiple=True,
    metavar="AGE PCT",
    help="The credit from an age on; repeat for each step. By default the BVG's.",
)
@click.option("--entry-age", type=_WHOLE_AGE, default=25, show_default=True)
@click.option("--retirement-age", type=_WHOLE_AGE, default=65, show_default=True)
@click.option("--savings", type=shared.number(0, 100), default=0, help="At entry, in salaries.")
@as_json
def golden_rule(
    conversion: float,
    interest: tuple[float, ...],
    salary_growth: tuple[float, ...],
    steps: tuple[tuple[int, float], ...],
    as_json: bool,
    **career: Any,
) -> None:
    """Replacement ratios: the pension in percent of the last insured salary."""
    from vorsorge.actuarial.replacement import golden_rule_table

    latest = law.enacted_years()[max(law.enacted_years())]
    scale = Scale.of(
        {age: _millionths(credit) for age, credit in steps}
        or {age: latest.credit_rate(age, "m") for age in range(OLDEST_AGE)}
    )
    cells = golden_rule_table(scale, conversion, interest, salary_growth, **career).tolist()
    names = ("interest_pct", "salary_growth_pct", "replacement_ratio_pct")
    shared.present_grid(names, interest, salary_growth, cells, as_json)


@actuary.command("risk-premiums")
@click.option("--sex", type=SEX, required=True)
@click.option("--age", type=AGE, required=True)
@shared.rate
@click.option("--spouse-pension", type=CHF, default=0)
@click.option("--savings", type=CHF, default=0, help="At the end of the year.")
@click.option("--disability-pension", type=CHF, default=0)
@click.option("--child-pension", type=CHF, default=0, help="For each orphan or child.")
@click.option("--contributions", type=CHF, default=0, help="Yearly; waived on disability.")
@click.option("--end-age", type=AGE, default=65, show_default=True, help="Of disability benefits.")
@click.option("--child-end-age", type=AGE, default=25, show_default=True)
@click.option("--waiting", type=_MONTHS, default=24, show_default=True, help="For pensions.")
@click.option("--waiver-waiting", type=_MONTHS, default=3, show_default=True)
@click.option("--degree", type=SHARE, default="100", help="The mean share of a full pension.")
@with_basis
@as_json
def risk_premiums(
    sex: str, age: float, rate: float, basis: "Basis", year: int, as_json: bool, **cover: Any
) -> None:
    """One-year net premiums for death, disability and the waiver of contributions."""
    from vorsorge.actuarial import premiums
    from vorsorge.actuarial.annuities import Lives

    if not any(cover[name] for name in cover if name.endswith(("_pension", "contributions"))):
        raise Refusal("nothing is insured; give a pension, or the contributions to be waived")
    case = (basis, Lives.of(sex, age, year), rate)
    disabled = {"end_age": cover["end_age"], "degree": cover["degree"]}
    result, due = {}, {}
    if pension := cover["spouse_pension"]:
        result["sum_at_risk"] = in_chf(premiums.sum_at_risk(*case, pension, cover["savings"]))
        due["spouse"] = premiums.spouse_premium(*case, pension, cover["savings"])
    if pension := cover["child_pension"]:
        until = cover["child_end_age"]
        due["orphans"] = premiums.orphan_premium(*case, pension, until)
        due["children_of_disabled"] = premiums.disability_child_premium(
            *case, pension, child_end_age=until, waiting_months=cover["waiting"], **disabled
        )
    for name, amount, waiting in (
        ("disability", cover["disability_pension"], cover["waiting"]),
        ("waiver", cover["contributions"], cover["waiver_waiting"]),
    ):
        if amount:
            due[name] = premiums.disability_premium(
                *case, amount, waiting_months=waiting, **disabled
            )
    result |= {name: in_chf(premium) for name, premium in due.items()}
    total = sum(money.chf(result[name]) for name in due)
    present(result | {"total": money.plain(total)}, as_json, basis)


@actuary.command("legal-quote")
@click.option("--income", type=Cell("chf", AMOUNT), required=True, help="Investments, premiums.")
@click.option("--obligations", type=CHF, required=True, help="What the contracts guarantee.")
@click.option("--net-return", type=RATE, required=True)
@click.option("--minimum-interest", type=RATE, required=True, help="The BVG's.")
@click.option("--strengthening", type=CHF, default=0, help="Of provisions.")
@click.option("--solvency-return", type=CHF, default=0, help="The income on required capital.")
@click.option("--spare-provisions", type=CHF, default=0, help="Those no longer needed.")
@click.option("--surplus-fund", type=CHF, default=0, help="Its balance.")
@as_json
def legal_quote(net_return: float, minimum_interest: float, as_json: bool, **amounts: int) -> None:
    """How an insurer must share a normal, good or bad year with the funds that it insures."""
    from vorsorge.actuarial.legal_quote import share_result

    rates = {"net_return": net_return, "minimum_interest": minimum_interest}
    exact = {name: _millionths(rate) for name, rate in rates.items()}
    shares = asdict(share_result(**amounts, **exact))
    kind = {"year": shares.pop("year")}
    present(kind | {name: money.plain(amount) for name, amount in shares.items()}, as_json)


def _millionths(fraction: float) -> money.Rate:
    return round(fraction * money.WHOLE)
