from django.utils.translation import gettext_lazy as _

from vorsorge.office.roles import Role
from vorsorge.web.navigation import Entry

_FUND = _("Fund")

ENTRIES: tuple[Entry, ...] = (
    Entry(_("Dashboard"), "fund:dashboard", _FUND, start_of=(Role.ACTUARY, Role.AUDITOR)),
    Entry(_("Plans and rates"), "fund:plans", _FUND),
    Entry(_("Runs"), "fund:runs", _FUND),
    Entry(_("Year-ends"), "fund:years", _FUND),
    Entry(_("Valuations"), "fund:valuations", _FUND),
    Entry(_("Calculators"), "fund:calculators", _FUND),
    Entry(_("Checks"), "fund:comparison", _FUND),
)
