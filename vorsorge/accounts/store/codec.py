"""Payloads to and from JSON, and states to and from their cached form."""

from collections.abc import Callable
from typing import Any, Final, TypeAlias

import msgspec

from vorsorge.accounts.domain.catalogue import MEMBER_EVENTS
from vorsorge.accounts.domain.events import Event
from vorsorge.accounts.domain.fund import FUND_EVENTS
from vorsorge.accounts.domain.state import Inconsistent, MemberState
from vorsorge.rules.language import say

Upgrade: TypeAlias = Callable[[dict[str, Any]], dict[str, Any]]

UPGRADES: Final[dict[tuple[str, int], Upgrade]] = {}
"""By type and schema version: what turns a stored payload into the next version's.

Stored events are never rewritten, so an upgrade stays here for good.
"""

STATE_FORMAT: Final = 2
"""Raise it when `MemberState` changes. A state in another format is replayed from its events."""


def type_of(event: Event | type[Event]) -> str:
    return str(event.__struct_config__.tag)


_EVENTS: Final[tuple[type[Event], ...]] = (*MEMBER_EVENTS, *FUND_EVENTS)
_CLASSES: Final = {type_of(each): each for each in _EVENTS}
_DECODERS: Final = {name: msgspec.json.Decoder(each) for name, each in _CLASSES.items()}
_JSON: Final = msgspec.json.Encoder()
_STATE: Final = msgspec.msgpack.Decoder(MemberState)

encode_state: Final = msgspec.msgpack.Encoder().encode


def encode(event: Event) -> str:
    return _JSON.encode(event).decode()


def decode(type_: str, schema_version: int, payload: str) -> Event:
    known = _CLASSES.get(type_)
    if known is None or schema_version > known.schema:
        cause = say(
            "an event of type {type!r}, version {schema_version}, needs a later release",
            type=type_,
            schema_version=schema_version,
        )
        raise Inconsistent(cause)
    try:
        if schema_version == known.schema:
            return _DECODERS[type_].decode(payload)
        fields = msgspec.json.decode(payload)
        for version in range(schema_version, known.schema):
            fields = UPGRADES[type_, version](fields)
        return msgspec.convert(fields, known)
    except (msgspec.DecodeError, KeyError) as error:
        cause = say("an event of type {type!r} is damaged: {error}", type=type_, error=error)
        raise Inconsistent(cause) from None


def decode_state(state: bytes) -> MemberState:
    try:
        return _STATE.decode(state)
    except msgspec.DecodeError:
        cause = say("the stored state is damaged; `vorsorge rebuild` restores it")
        raise Inconsistent(cause) from None
