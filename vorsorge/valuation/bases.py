"""The actuarial bases that a fund has recorded. A valuation names the very record that it used."""

from functools import lru_cache
from typing import Final

import msgspec

from vorsorge.actuarial.basis import Basis
from vorsorge.actuarial.sample import sample_basis
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.valuation import inputs
from vorsorge.valuation.models import Input

SAMPLE: Final = "sample"


def record(basis: Basis, actor: str) -> bool:
    """Under its name, in whatever case. False if it is recorded already."""
    name = basis.name.casefold()
    if not name.strip() or len(name) > 200 or not name.isprintable():
        raise Refusal(say("a basis needs a name of up to 200 printable characters"))
    if name == SAMPLE and not basis.sample:
        raise Refusal(
            say('the name "{name}" belongs to the basis that ships; choose another', name=SAMPLE)
        )
    return inputs.record(inputs.BASIS, basis.to_document(), actor, name=name)


def pinned(name: str, actor: str) -> int:
    """The id of the latest record. The sample is recorded too, since a release may change it."""
    if name.casefold() == SAMPLE:
        record(sample_basis(), actor)
    return _latest(name)


def named(name: str) -> Basis:
    """The latest record, or the sample as it ships."""
    return sample_basis() if name.casefold() == SAMPLE else load(_latest(name))


def names() -> list[str]:
    return sorted({SAMPLE, *Input.objects.filter(kind=inputs.BASIS).values_list("name", flat=True)})


def _latest(name: str) -> int:
    if found := inputs.latest(inputs.BASIS, name=name.casefold()):
        return found.pk
    raise Refusal(
        say(
            "basis: unknown basis {name!r}; the fund has: {names}",
            name=name,
            names=", ".join(names()),
        )
    )


def load(key: int) -> Basis:
    return _decoded(msgspec.json.encode(Input.objects.get(pk=key, kind=inputs.BASIS).document))


@lru_cache(maxsize=4)
def _decoded(document: bytes) -> Basis:
    return Basis.from_document(msgspec.json.decode(document))
