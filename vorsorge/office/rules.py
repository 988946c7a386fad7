"""Plans, law, indexation and board rates. A board rate waits for a second person."""

from collections.abc import Iterator
from itertools import product
from typing import Final

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts import fund, rule_changes
from vorsorge.accounts.rule_changes import Effect, Proposal
from vorsorge.exchange.tables import INTEGER, PERCENT, TEXT, choice
from vorsorge.office import access, background, proposals, stating
from vorsorge.office.access import User
from vorsorge.office.errands import errand
from vorsorge.office.models import Approval, Profile
from vorsorge.office.proposals import Outdated
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell
from vorsorge.rules.measures import HIGHEST, Measure
from vorsorge.rules.money import Money, Rate, pct, percent
from vorsorge.rules.rulebook import Rulebook
from vorsorge.rules.terms import Terms
from vorsorge.tasks import operations
from vorsorge.tasks.models import Run

LISTED: Final = 200

_RATE: Final = {
    "plan": TEXT,
    "year": INTEGER,
    "rate_pct": PERCENT,
    "measure": choice(dict.fromkeys(Measure, ())),
}
_INDEXATION: Final = {"year": INTEGER, "began": INTEGER, "began_to": INTEGER, "rate_pct": PERCENT}
_HIGHEST_INDEXATION: Final = pct(20)


class RateChange(Struct, frozen=True):
    plan: str
    year: int
    measure: Measure
    before: Rate | None
    after: Rate | None


class Consequences(Struct):
    """What a change of the rules comes to."""

    changed: bool = False
    """False if the fund has it already."""
    rates: list[RateChange] = []
    """Also of the plans that follow the one concerned."""
    reopens: dict[str, int] = {}
    """The plans whose closed years are worked through again, each from a year on."""
    members: int = 0
    balance: Money = 0
    bvg_balance: Money = 0
    pensions: Money = 0
    affected: list[Effect] = []
    """The first `LISTED` of these members. `access.identities` names them."""
    warnings: list[str] = []

    def retold(self) -> "Consequences":
        return replace(self, warnings=[*map(retell, self.warnings)])


def _check_rate(user: User, stated: Stated) -> None:
    _rate(stated)


@errand(
    "preview_rate", gettext_lazy("Preview of a board rate"), Right.CHANGE_RULES, check=_check_rate
)
def preview_rate(user: User, stated: Stated) -> Consequences:
    """`stated` has `plan`, `year`, `rate_pct`, and a `measure` other than the interest."""
    access.require(user, Right.CHANGE_RULES)
    return consequences(_rate(stated)[1])


def propose_rate(user: User, stated: Stated) -> Approval:
    profile = access.require(user, Right.CHANGE_RULES)
    with stating.for_storing():
        content, proposal = _rate(stated)
    if proposal is None:
        raise Refusal(_("This rate is recorded already."), field="rate_pct")
    return proposals.propose(profile, Approval.Kind.BOARD_RATE, content, consequences(proposal))


@errand(
    "propose_rate", gettext_lazy("Proposal of a board rate"), Right.CHANGE_RULES, check=_check_rate
)
def proposing_rate(user: User, stated: Stated) -> int:
    """The approval's id."""
    return propose_rate(user, stated).pk


def check_indexation(stated: Stated) -> None:
    _indexation(stated)


def preview_indexation(user: User, stated: Stated) -> Consequences:
    """`stated` has `year`, `began`, `rate_pct`, and for several years of beginning `began_to`."""
    access.require(user, Right.CHANGE_RULES)
    return consequences(_indexation(stated))


def set_indexation(user: User, stated: Stated) -> Run | None:
    """The rate is the federal office's and not the board's, so it is recorded at once."""
    actor, proposal = access.require(user, Right.CHANGE_RULES).actor, _indexation(stated)
    consequences(proposal)  # refuses what would fail for anyone
    return launched(record(proposal, actor))


def consequences_of(approval: Approval) -> Consequences:
    return msgspec.convert(approval.effect, Consequences).retold()


def still_proposed(approval: Approval) -> Proposal | None:
    proposal = _rate(approval.content)[1]
    check_unchanged(consequences_of(approval), proposal)
    return proposal


def carry_out(approval: Approval, profile: Profile) -> Run | None:
    return record(still_proposed(approval), profile.actor)


def check_unchanged(seen: Consequences, now: Proposal | None) -> None:
    if now is None or (rate_changes(now), dict(now.scope)) != (seen.rates, seen.reopens):
        raise Outdated(
            _(
                "The rates or the closed years have changed since the proposal. It must be "
                "proposed again."
            )
        )


def consequences(proposal: Proposal | None) -> Consequences:
    if proposal is None:
        return Consequences()
    found = Consequences(True, rate_changes(proposal), dict(proposal.scope))
    found.warnings = list(proposal.warnings)
    for effect in rule_changes.effects(proposal.rules, proposal.scope):
        found.members += 1
        found.balance += effect.balance
        found.bvg_balance += effect.bvg_balance
        found.pensions += effect.pensions
        if len(found.affected) < LISTED:
            found.affected.append(effect)
    return found


def rate_changes(proposal: Proposal) -> list[RateChange]:
    before, after = proposal.before.rules, proposal.rules
    stated = (
        RateChange(*key, before.decisions.get(key), after.decisions.get(key))
        for key in sorted({*before.decisions, *after.decisions})
    )
    found = dict.fromkeys((*stated, *_in_force(before, after)))
    return [each for each in found if each.before != each.after]


def _in_force(before: Rulebook, after: Rulebook) -> Iterator[RateChange]:
    """A plan's rates also change when it extends another plan, or stops following one."""
    for code, year in product(after.plans, before.laws):
        known = before.terms_in(code, year) if code in before.plans else ()
        for new in after.terms_in(code, year):
            replaced = [old for old in known if old.first <= new.last and new.first <= old.last]
            for old, measure in product(replaced, Measure):
                yield RateChange(code, year, measure, *_rates(old, new, measure))
            if not replaced and new.interim and new.interest != new.law.minimum_interest_pct:
                yield RateChange(code, year, Measure.INTEREST, None, new.interest)


def _rates(old: Terms, new: Terms, measure: Measure) -> tuple[Rate | None, Rate | None]:
    """What stands in for the board's interest rate is credited too, and paid out to leavers."""
    decided = old.decided.get(measure), new.decided.get(measure)
    stands_in = measure is Measure.INTEREST and decided == (None, None)
    return (old.interest, new.interest) if stands_in else decided


def record(proposal: Proposal | None, actor: str) -> Run | None:
    """The run that corrects closed years is yet to be launched."""
    return operations.record_rules(proposal, actor) if proposal else None


def launched(run: Run | None) -> Run | None:
    if run:
        background.launch(run)
        run.refresh_from_db()
    return run


def _rate(stated: Stated) -> tuple[dict[str, str], Proposal | None]:
    values = stating.read(stated, _RATE, ("plan", "year", "rate_pct"), _RATE)
    plan, year = fund.current().rules.code(values["plan"]), values["year"]
    measure = values.get("measure", Measure.INTEREST)
    rate = _within(values["rate_pct"], HIGHEST[measure])
    content = {"plan": plan, "year": str(year), "rate_pct": percent(rate), "measure": str(measure)}
    return content, rule_changes.propose_rate(plan, year, rate, measure)


def _indexation(stated: Stated) -> Proposal | None:
    values = stating.read(stated, _INDEXATION, ("year", "began", "rate_pct"), _INDEXATION)
    began = range(values["began"], values.get("began_to", values["began"]) + 1)
    rate = _within(values["rate_pct"], _HIGHEST_INDEXATION)
    return rule_changes.propose_indexation(values["year"], began, rate)


def _within(rate: Rate, highest: Rate) -> Rate:
    if not 0 <= rate <= highest:
        cause = _("The rate must be from 0 to %(highest)s percent.") % {"highest": percent(highest)}
        raise Refusal(cause, field="rate_pct")
    return rate
