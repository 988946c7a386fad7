"""The reserves behind a valuation's totals, member by member, in a plan with a tariff."""

from vorsorge.accounts import fund, rule_changes
from vorsorge.accounts.store import streams
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE
from vorsorge.valuation import average, ledger, points
from vorsorge.valuation.extract import extract
from vorsorge.valuation.totals import centimes


def by_member(name: str, year: int) -> list[tuple[int, dict[str, int]]]:
    """Each active employment's stream and amounts."""
    current = fund.current()
    terms = current.rules.terms(current.rules.code(name), year_end(year))
    plan, listed = terms.plan, list[tuple[int, dict[str, int]]]()
    if plan.collective is None:
        raise Refusal(
            say("plan {plan} has neither [average] nor [points]", plan=plan.code), field="plan"
        )
    if year > current.closed_through:
        raise Refusal(
            say("{year} is not closed; `vorsorge close-year {year}` closes it", year=year)
        )
    for ids in streams.in_chunks(streams.member_heads().filter(rule_changes.ever_in(plan.code))):
        chunk = extract(ledger.read(streams.among(ids), year), current.rules)
        if chunk.failures:
            raise Refusal(next(iter(chunk.failures.values())))
        parts = chunk.parts[(chunk.parts["plan"] == plan.code) & (chunk.parts["number"] > 0)]
        if plan.average:
            columns = average.member_reserves(chunk, plan, parts)
        else:
            held = points.active_reserves(chunk, plan, parts)
            columns = {"points": held, "reserve": held * terms.point_value / WHOLE}
        columns["vested"] = parts["vested"]
        rows = zip(*(centimes(each).tolist() for each in columns.values()), strict=True)
        amounts = (dict(zip(columns, row, strict=True)) for row in rows)
        listed += zip(parts["stream"].tolist(), amounts, strict=True)
    return listed
