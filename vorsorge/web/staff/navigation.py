from django.utils.translation import gettext_lazy as _

from vorsorge.office.roles import Role
from vorsorge.web.navigation import Entry

_DATA, _ACCESS = _("Files"), _("Access")
_AT_WORK = (Role.CLERK, Role.APPROVER, Role.AUDITOR, Role.ADMINISTRATOR)

ENTRIES: tuple[Entry, ...] = (
    Entry(_("Work list"), "staff:work", start_of=_AT_WORK),
    Entry(_("Members"), "staff:members"),
    Entry(_("Requests"), "staff:requests"),
    Entry(_("Approvals"), "staff:approvals"),
    Entry(_("Employers"), "staff:employers"),
    Entry(_("Uploads"), "staff:uploads", _DATA),
    Entry(_("Exports"), "staff:exports", _DATA),
    Entry(_("Retention"), "staff:erasable", _DATA),
    Entry(_("Users"), "staff:users", _ACCESS),
    Entry(_("Access log"), "staff:log", _ACCESS),
    Entry(_("API tokens"), "staff:tokens", _ACCESS),
)
