from typing import Final

from django.apps import AppConfig

from vorsorge.accounts.store import guards

_NAME: Final = "journal_line_needs_an_open_period"
_CLOSED: Final = "EXISTS (SELECT 1 FROM journal_closing WHERE period >= NEW.period)"
_POSTGRESQL: Final = (
    f"CREATE OR REPLACE FUNCTION {_NAME}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
    f"IF {_CLOSED} THEN RAISE EXCEPTION 'the period is closed' "
    "USING ERRCODE = 'restrict_violation'; END IF; RETURN NEW; END $$; "
    f"CREATE OR REPLACE TRIGGER {_NAME} BEFORE INSERT ON journal_line "
    f"FOR EACH ROW EXECUTE FUNCTION {_NAME}(); "
    f"ALTER TABLE journal_line ENABLE ALWAYS TRIGGER {_NAME}"
)
_SQLITE: Final = (
    f"CREATE TRIGGER IF NOT EXISTS {_NAME} BEFORE INSERT ON journal_line WHEN {_CLOSED} "
    "BEGIN SELECT RAISE(ABORT, 'the period is closed'); END"
)


class JournalConfig(AppConfig):
    name = "vorsorge.books.journal"

    def ready(self) -> None:
        guards.protect(
            "journal_line", "id", postgresql={_NAME: _POSTGRESQL}, sqlite={_NAME: _SQLITE}
        )
        guards.protect("journal_batch", "id")
        guards.protect("journal_reading", "stream", '"after"')
        guards.protect("journal_closing", "period")
