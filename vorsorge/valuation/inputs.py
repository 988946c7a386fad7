"""What a fund records for its valuations. Nothing is replaced: the latest record holds."""

from typing import Final

import msgspec
from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.rules.calendar import year_end
from vorsorge.rules.documents import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss
from vorsorge.valuation.models import Input

ASSETS: Final = "assets"
ASSUMPTIONS: Final = "assumptions"
BASIS: Final = "basis"


class Assets(Struct, frozen=True):
    """At the end of a year."""

    available: Money
    """Net of liabilities and of `employer_reserve`, but with `waived_reserve` (Art. 44 BVV 2)."""
    employer_reserve: Money = 0
    """The employers' contribution reserves without a waiver of use."""
    waived_reserve: Money = 0

    def check(self) -> None:
        if min(self.available, self.employer_reserve, self.waived_reserve) < 0:
            raise Refusal(say("assets and employer reserves cannot be negative"))
        if self.waived_reserve > self.available:
            raise Refusal(
                say(
                    "the waived reserve of {reserve} is part of the available assets, and so "
                    "cannot exceed their {available}",
                    reserve=swiss(self.waived_reserve),
                    available=swiss(self.available),
                )
            )


def record(kind: str, document: Stated, actor: str, *, name: str = "", year: int = 0) -> bool:
    """False if the latest record says the same, in which case nothing is stored."""
    before = latest(kind, name=name, year=year)
    if before and before.document == document:
        return False
    Input.objects.create(
        kind=kind, name=name, year=year, document=document, recorded_at=timezone.now(), actor=actor
    )
    return True


def latest(kind: str, *, name: str = "", year: int = 0) -> Input | None:
    return Input.objects.filter(kind=kind, name=name, year=year).order_by("pk").last()


def in_force(kind: str, year: int, *, name: str = "") -> Input | None:
    """The latest record for this year, or else for the nearest year before it."""
    return Input.objects.filter(kind=kind, name=name, year__lte=year).order_by("year", "pk").last()


def record_assets(year: int, stated: Assets, actor: str, plan: str = "") -> bool:
    """Of the whole fund, or the part of them that belongs to one plan."""
    stated.check()
    if timezone.localdate() < year_end(year):
        raise Refusal(
            say("{year} has not ended, so the assets at its end are not known", year=year)
        )
    code = plan and fund.current().rules.code(plan)
    return record(ASSETS, msgspec.to_builtins(stated), actor, name=code, year=year)


def assets(year: int, plan: str = "") -> Assets | None:
    found = latest(ASSETS, name=plan, year=year)
    return msgspec.convert(found.document, Assets) if found else None


def assets_by_plan(year: int) -> dict[str, Assets]:
    found = Input.objects.filter(kind=ASSETS, year=year).exclude(name="").order_by("pk")
    return {each.name: msgspec.convert(each.document, Assets) for each in found}
