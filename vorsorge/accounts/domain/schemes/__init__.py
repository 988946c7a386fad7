"""Plan types whose members hold rights under a tariff. The rest of the ledger asks only `of`."""

from typing import TYPE_CHECKING

from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.schemes.average import AverageScheme
from vorsorge.accounts.domain.schemes.base import Scheme, Worked
from vorsorge.accounts.domain.schemes.points import PointsScheme
from vorsorge.rules.plan import Plan

if TYPE_CHECKING:
    from vorsorge.accounts.domain.walk import Walk

__all__ = ["Scheme", "Worked", "of", "type_of"]


def type_of(plan: Plan) -> type[Scheme]:
    return PointsScheme if plan.points else AverageScheme


def of(walk: "Walk", employment: Employment) -> Scheme | None:
    """None in a plan that saves a balance."""
    if employment.plan not in walk.rules.collective:
        return None
    terms = walk.terms(employment)
    return type_of(terms.plan)(walk, employment, terms)
