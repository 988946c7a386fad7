"""The certificate of a year's pensions, for the tax return."""

from django.utils import translation
from django.utils.translation import gettext as _

from vorsorge.books.payments import wording as payments
from vorsorge.books.payments.paid import Pensions
from vorsorge.books.profile import Profile
from vorsorge.rules.language import speaking
from vorsorge.rules.money import swiss
from vorsorge.statements import sections
from vorsorge.statements.data import Content
from vorsorge.statements.letter import Row, Section, Tile
from vorsorge.statements.wording import francs


def parts(content: Content, fund: Profile | None) -> tuple[list[Tile], list[Section]]:
    paid, year = content.pensions_paid or Pensions(), {"year": content.on.year}
    tiles = [
        Tile(_("Pensions in %(year)s") % year, francs(paid.gross), _("before withholding tax"))
    ]
    if paid.tax:
        tiles.append(Tile(_("Withholding tax"), francs(paid.tax), _("deducted by the fund")))
    missing = _("not recorded")
    facts = [
        Row(_("Pension institution"), [fund.name if fund else missing]),
        Row(_("Enterprise identification number (UID)"), [(fund and fund.uid) or missing]),
    ]
    advice = _(
        "We certify that we have paid you the occupational pensions (pillar 2) above in this "
        "calendar year. Please enclose this certificate with your tax return. It does not cover "
        "capital payments."
    )
    return tiles, [
        Section(_("Paid to you"), ["CHF"], _rows(paid)),
        Section(_("For the tax authority"), [""], facts, column_width=1.5 * sections.WIDE),
        Section(_("Certification"), texts=[("", advice)]),
    ]


def _rows(paid: Pensions) -> list[Row]:
    with speaking(translation.get_language()):
        rows = [Row(payments.kind(kind), [swiss(sum_)]) for kind, sum_ in paid.by_kind.items()]
    rows.append(Row(_("Total before tax"), [swiss(paid.gross)], "total"))
    for year, amount in paid.for_earlier_years.items():
        label = _("of which back-payments for %(year)s") % {"year": year}
        rows.append(Row(label, [swiss(amount)], "detail"))
    if paid.tax:
        rows.append(Row(_("Withholding tax"), [swiss(-paid.tax)]))
        rows.append(Row(_("Transferred"), [swiss(paid.gross - paid.tax)], "total"))
    if paid.repaid:
        rows.append(Row(_("Overpaid pensions that you have paid back"), [swiss(-paid.repaid)]))
    return rows
