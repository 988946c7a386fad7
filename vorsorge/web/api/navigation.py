from vorsorge.web.navigation import Entry

ENTRIES: tuple[Entry, ...] = ()
