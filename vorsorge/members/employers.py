"""Employers by name."""

from difflib import get_close_matches

from vorsorge.members.models import Employer
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


def names() -> dict[int, str]:
    return dict(Employer.objects.values_list("id", "name"))


class Directory:
    """Resolves the names in one file or command. A typing error must not found a company."""

    def __init__(self, *, create: bool = False) -> None:
        self._known = {employer.key: employer for employer in Employer.objects.all()}
        self._create = create
        self._refusals: dict[str, str] = {}
        self.created: list[str] = []

    def id_of(self, name: str, field: str = "employer") -> int:
        key = name.casefold()
        if key not in self._known:
            if not self._create:
                raise Refusal(self._unknown(name), field=field)
            self._known[key], _ = Employer.objects.get_or_create(key=key, defaults={"name": name})
            self.created.append(name)
        return self._known[key].pk

    def _unknown(self, name: str) -> str:
        if name not in self._refusals:
            cause = say("unknown employer {name!r}; add --create-employers", name=name)
            if close := get_close_matches(name.casefold(), self._known, n=1, cutoff=0.8):
                cause = say(
                    "unknown employer {name!r}; did you mean {close!r}? "
                    "If not, add --create-employers",
                    name=name,
                    close=self._known[close[0]].name,
                )
            self._refusals[name] = cause
        return self._refusals[name]
