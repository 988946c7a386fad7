from django.utils.translation import gettext_lazy as _

from vorsorge.web.navigation import Entry

ENTRIES = (
    Entry(_("Overview"), "portal:overview"),
    Entry(_("Movements"), "portal:movements"),
    Entry(_("Pension payments"), "portal:payments"),
    Entry(_("Simulations"), "portal:simulations"),
    Entry(_("Requests"), "portal:requests"),
    Entry(_("Documents"), "portal:documents"),
    Entry(_("Personal details"), "portal:details"),
    Entry(_("Salaries and contributions"), "portal:employer"),
    Entry(_("Salary declarations"), "books:own_declarations"),
)
