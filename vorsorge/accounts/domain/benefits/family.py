"""Who among a member's dependants has a claim, and for how long (Art. 17 to 22 BVG)."""

from datetime import date
from typing import Final

from vorsorge.accounts.domain.position import SELF, Dependant, Position, Relation
from vorsorge.rules.ages import last_day_at
from vorsorge.rules.calendar import add_years, month_end
from vorsorge.rules.money import Rate, pct
from vorsorge.rules.plan import Plan

SETTLEMENT_YEARS: Final = 3  # Art. 19 para 2 BVG
HEIRS_SHARE: Final[Rate] = pct(50)  # Art. 20a para 1 letter c BVG


def last_day(dependant: Dependant) -> date:
    """The month in which a claim ends is paid in full (Art. 38 BVG)."""
    last = date.max
    if dependant.relation is Relation.CHILD:  # Art. 22 para 3 BVG
        last = last_day_at(dependant.birth_date, 18 * 12)
        if dependant.until:
            latest = last_day_at(dependant.birth_date, 25 * 12)
            last = max(last, min(month_end(dependant.until), latest))
    elif dependant.until:
        last = month_end(dependant.until)
    return min(last, month_end(dependant.ended)) if dependant.ended else last


def related(position: Position, day: date, *relations: Relation) -> list[Dependant]:
    """Those who stand in one of these relations on a day, in the order of their birth."""
    found = (
        each
        for each in position.dependants.values()
        if each.relation in relations
        and each.since <= day <= (each.ended or day)
        and each.person != SELF
    )
    return sorted(found, key=lambda each: (each.birth_date, each.person))


def children(position: Position, day: date) -> list[Dependant]:
    """Those young enough for a pension."""
    return [each for each in related(position, day, Relation.CHILD) if day <= last_day(each)]


def meets_legal_conditions(position: Position, spouse: Dependant, death: date) -> bool:
    """A child to support, or past 45 and married for five years (Art. 19 para 1 BVG)."""
    lasted = spouse.relation is Relation.EX_SPOUSE or add_years(spouse.since, 5) <= death
    return bool(children(position, death)) or (add_years(spouse.birth_date, 45) <= death and lasted)


def counts_as_spouse(position: Position, dependant: Dependant, death: date) -> bool:
    """By law. A divorced spouse needs ten years of marriage and an award (Art. 20 BVV 2)."""
    if dependant not in related(position, death, Relation.SPOUSE, Relation.EX_SPOUSE):
        return False
    if dependant.relation is Relation.SPOUSE:
        return True
    long_enough = dependant.married_on and add_years(dependant.married_on, 10) <= dependant.since
    return bool(long_enough and dependant.award and death <= last_day(dependant))


def counts_as_partner(position: Position, dependant: Dependant, death: date) -> bool:
    """Five unbroken years together, or a child in common (Art. 20a para 1 letter a BVG)."""
    if dependant not in related(position, death, Relation.PARTNER):
        return False
    lasted = add_years(dependant.since, 5) <= death or bool(children(position, death))
    return lasted and not related(position, death, Relation.SPOUSE)


def draws_spouse_pension(position: Position, plan: Plan, each: Dependant, death: date) -> bool:
    if counts_as_spouse(position, each, death):
        waived = not plan.death.spouse_conditions and each.relation is Relation.SPOUSE
        return waived or meets_legal_conditions(position, each, death)
    return plan.death.partner and counts_as_partner(position, each, death)


def beneficiaries(position: Position, death: date) -> list[Dependant]:
    """The first group that has anyone in it, in the order of Art. 20a BVG."""
    partners = related(position, death, Relation.PARTNER)
    groups = (
        related(position, death, Relation.SPOUSE) + children(position, death),
        related(position, death, Relation.SUPPORTED)
        + [each for each in partners if counts_as_partner(position, each, death)],
        related(position, death, Relation.CHILD, Relation.PARENT, Relation.SIBLING),
        related(position, death, Relation.HEIR),
    )
    return next((group for group in groups if group), [])
