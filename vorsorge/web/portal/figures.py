"""A member's figures in plain words. What does not apply to someone is left out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from vorsorge.accounts.domain.figures import EmploymentFigures, Figures, Status
from vorsorge.accounts.domain.position import Relation
from vorsorge.rules.money import Money
from vorsorge.statements.data import Risks
from vorsorge.web import formats
from vorsorge.web.portal.common import monthly


@dataclass(frozen=True)
class Figure:
    label: str
    amount: Money
    meaning: str
    unit: str = ""
    workings: Sequence[str] = ()


def headline(found: Figures) -> Iterator[Figure]:
    """What someone in this position wants to know first."""
    if found.pension or found.pension_cut:
        yield _pension(found)
    if found.due:
        text = _("The fund pays this once it has your instructions and any consent that it needs.")
        yield Figure(_("Due to you and not yet paid"), found.due, text)
    if found.claim:
        text = _("A later correction showed that too much was paid. Please contact the fund.")
        yield Figure(_("Overpaid, and owed to the fund"), found.claim, text)
    if not is_insured(found):
        return
    text = _("What has been saved for your old age so far, with interest up to today.")
    yield Figure(_("Retirement balance"), found.balance, text)
    if found.retirement_date:
        text = _("%(amount)s a year from %(day)s, for life. Your AHV pension comes on top.") % {
            "amount": formats.chf(found.projected_pension),
            "day": formats.long_day(max(found.retirement_date, found.on)),
        }
        yield Figure(_("Expected pension"), monthly(found.projected_pension), text, _("a month"))


def is_insured(found: Figures) -> bool:
    return any(map(is_running, found.employments))


def is_running(part: EmploymentFigures) -> bool:
    """A full disability leaves the active part open, but empty."""
    emptied = part.status is Status.DISABLED and not part.passive
    return not emptied and part.status not in (Status.RETIRED, Status.EXITED, Status.DECEASED)


def _pension(found: Figures) -> Figure:
    survives = found.status in (Status.SURVIVOR, Status.DEPENDANT)
    text = (
        _("%(amount)s a year, as a survivor or a relative of a member.")
        if survives
        else _("%(amount)s a year. Your AHV or IV pension comes on top.")
    )
    meaning = text % {"amount": formats.chf(found.pension)}
    return Figure(_("Your pension"), monthly(found.pension), meaning, _("a month"))


def pension(found: Figures) -> Iterator[Figure]:
    yearly = _("a year")
    if found.bvg_pension:
        text = _("What the law alone would give you. It is not paid on top.")
        yield Figure(_("Legal minimum (BVG)"), found.bvg_pension, text, yearly)
    if found.pension_cut:
        text = _(
            "Already deducted. Together with other benefits, a pension may not exceed a set "
            "share of the earnings lost."
        )
        yield Figure(_("Reduction for over-compensation"), found.pension_cut, text, yearly)
    for each in found.dependants:
        if each.pension and each.relation is Relation.CHILD:
            text = _("For the child born on %(born)s, until %(day)s.") % {
                "born": formats.day(each.birth_date),
                "day": formats.day(each.pension_until or found.on),
            }
            yield Figure(_("Child's pension"), each.pension, text, yearly)


def savings(found: Figures) -> Iterator[Figure]:
    if not (is_insured(found) or found.balance):
        return
    workings = found.workings
    text = _("What the law alone would have saved for you. It is not paid on top of your balance.")
    yield Figure(_("Mandatory share (BVG)"), found.bvg_balance, text)
    text = _("What goes with you to your next pension fund when you leave this one.")
    if any(each.passive and is_running(each) for each in found.employments):
        text += " " + _("The passive part would only be paid out after a recovery.")
    vested = found.vested_benefit.amount
    yield Figure(_("Vested benefit"), vested, text, workings=workings.get("vested_benefit", ()))
    if is_insured(found):
        yield Figure(
            _("Expected balance at retirement"),
            found.projected_balance,
            _("What your balance grows to, with the contributions and interest still to come."),
            workings=[*workings["projected_balance"], *workings["projected_pension"]],
        )
    if withdrawn := found.pass_on.withdrawn:
        text = _("Repaying it raises your balance and your pension again.")
        yield Figure(_("Withdrawn for a home and not repaid"), withdrawn, text)
    if pledged := found.pass_on.pledged:
        yield Figure(_("Pledged for a home"), pledged, _("This is security for your mortgage."))


def cover(found: Figures, risks: Risks) -> Iterator[Figure]:
    yearly, workings = _("a year"), found.workings
    insured = (
        Figure(
            _("Disability pension"),
            risks.disability.plan,
            _("For you, if you become fully disabled. A partial disability gives a part of it."),
            yearly,
            workings.get("disability_pension", ()),
        ),
        Figure(
            _("Child's pension"),
            risks.disabled_child.plan,
            _("For each of your children, while you are fully disabled."),
            yearly,
        ),
        Figure(
            _("Spouse's pension"),
            risks.spouse.plan,
            _("For your spouse or registered partner after your death, on the plan's conditions."),
            yearly,
            workings.get("spouse_pension", ()),
        ),
        Figure(
            _("Orphan's pension"),
            risks.orphan.plan,
            _("For each of your children after your death, while under age or in education."),
            yearly,
            workings.get("child_pension", ()),
        ),
        Figure(_("Lump sum on death"), risks.capital, _("Paid once, beside any spouse's pension.")),
    )
    yield from (each for each in insured if each.amount)
    if risks.capital_without_pension != risks.capital:
        text = _("Paid once, in all, if no spouse's pension is due.")
        yield Figure(_("Lump sum without a spouse's pension"), risks.capital_without_pension, text)
