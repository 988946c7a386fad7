"""The assumptions of a statutory valuation. Their defaults are in `data/assumptions.toml`."""

import re
from importlib.resources import files
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, StrictInt, model_validator

from vorsorge.rules.documents import Amount, Document, Stated, Text, or_law, percentage, read_toml
from vorsorge.rules.language import say
from vorsorge.rules.money import Rate, pct, percent
from vorsorge.rules.plan import inherit


def plausible(value: object, least: str, most: str, smallest: str = "0.1") -> Rate:
    """A percentage within bounds. One nearer to zero than `smallest` was meant as a fraction."""
    text = str(value).strip()
    rate = -percentage(10_000)(text[1:]) if text.startswith("-") else percentage(10_000)(text)
    if not pct(least) <= rate <= pct(most):
        raise ValueError(
            say(
                "{rate}% is not between {least}% and {most}%",
                rate=percent(rate),
                least=least,
                most=most,
            )
        )
    if 0 < abs(rate) < pct(smallest):
        raise ValueError(
            say(
                '{rate}% is implausibly small; {meant}% is written "{meant}"',
                rate=percent(rate),
                meant=percent(100 * rate),
            )
        )
    return rate


def within(least: str, most: str, smallest: str = "0.1") -> PlainValidator:
    return PlainValidator(lambda value: plausible(value, least, most, smallest))


def _security(value: object) -> Rate:
    return 0 if str(value) == "0" else plausible(value, "80", "99.99")


def _plans(value: object) -> tuple[str, ...]:
    codes = [value] if isinstance(value, str) else value
    if not isinstance(codes, list) or not all(isinstance(code, str) for code in codes):
        raise ValueError(say('expected plan codes such as ["comfort"], or "all"'))
    return tuple(codes)


def _unquoted(value: object) -> object:
    """Percentages are written in quotes, so people quote ages and years too."""
    return int(value) if isinstance(value, str) and re.fullmatch(r"[0-9]{1,4}", value) else value


Whole = Annotated[StrictInt, BeforeValidator(_unquoted)]
Share = Annotated[Rate, within("0", "100", "1.01")]
MarketRate = Annotated[Rate | None, within("-3", "15", "0")]
Plans = Annotated[tuple[str, ...], PlainValidator(_plans)]
Year = Annotated[Whole, Field(ge=1900, le=2200)]


class Provisions(Document):
    longevity_pct: Annotated[Rate, within("0", "2")]
    conversion_from_age: Annotated[Whole, Field(ge=18, le=70)]
    lump_sum_pct: Share
    security_pct: Annotated[Rate, PlainValidator(_security)]
    incapacity_pct: Share
    unreported_months: Annotated[Whole, Field(ge=0, le=60)]
    known_claims: Amount
    target_rate_pct: Annotated[Rate | None, within("-1", "6")] = None
    rate_cut_funded_pct: Share


class Financing(Document):
    fluctuation_target_pct: Annotated[Rate, within("0", "50", "1")]
    credit_interest_pct: Annotated[Rate | None, or_law(lambda value: plausible(value, "0", "10"))]
    uncovered_costs: Amount
    expected_return_pct: Annotated[Rate | None, within("-3", "10")] = None


class Insurer(Document):
    old_age: Plans
    disability: Plans
    death: Plans


class Market(Document):
    bond_yield_pct: MarketRate = None
    performance_pct: MarketRate = None
    mean_spot_pct: MarketRate = None


class Assumptions(Document):
    valid_from: Year
    basis: Text
    period_year: Year | None = None
    technical_rate_pct: Annotated[Rate, within("-1", "6")]
    spouse_method: Literal["collective", "individual"]
    child_end_age: Annotated[Whole, Field(ge=18, le=25)]
    provisions: Provisions
    financing: Financing
    insurer: Insurer
    frp4: Market

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        target = self.provisions.target_rate_pct
        if target is not None and target > self.technical_rate_pct:
            raise ValueError(say("provisions.target_rate_pct: it is above technical_rate_pct"))
        if self.frp4.performance_pct is not None and self.frp4.bond_yield_pct is None:
            raise ValueError(say("frp4.bond_yield_pct: this key is required with performance_pct"))
        return self


def template() -> str:
    return files("vorsorge.valuation").joinpath("data/assumptions.toml").read_text("utf-8")


def completed(stated: Stated) -> Stated:
    """With the defaults spelled out, so that a later release cannot change a valuation."""
    defaults = read_toml(template())
    return {"valid_from": defaults["valid_from"], **inherit(stated, defaults)}
