from django.utils.translation import gettext_lazy as _

from vorsorge.web.navigation import Entry

ENTRIES: tuple[Entry, ...] = (Entry(_("API tokens"), "api:token_page"),)
