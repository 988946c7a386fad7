"""Tokens and idempotency keys."""

import pytest

from tests.office.conftest import faults, user
from vorsorge.office import idempotency, tokens
from vorsorge.office.models import Token
from vorsorge.rules.errors import Refusal


def test_a_token_is_stored_only_as_a_hash_and_ends_when_revoked(clerk):
    token, secret = tokens.issue(clerk, "Payroll")

    assert secret[8:] not in str(list(Token.objects.values()))
    assert tokens.authenticate(secret) == clerk
    assert tokens.authenticate(secret[:-1]) is None
    tokens.revoke(clerk, token.pk)
    assert tokens.authenticate(secret) is None


def test_a_token_ends_with_its_days_and_with_its_user(clerk, clock):
    (_, short), (_, lasting) = tokens.issue(clerk, "a", 1), tokens.issue(clerk, "b", None)

    clock.set("2026-12-21T12:01")
    assert (tokens.authenticate(short), tokens.authenticate(lasting)) == (None, clerk)
    clerk.is_active = False
    clerk.save()
    assert tokens.authenticate(lasting) is None


def test_a_key_replays_its_answer_and_refuses_another_request(clerk):
    answers = iter(range(9))

    def send(who, body):
        return idempotency.once(who, "k", body, lambda: {"number": next(answers)})

    first, again = send(clerk, {"a": 1, "b": 2}), send(clerk, {"b": 2, "a": 1})

    assert (first.replayed, again.replayed, again.answer) == (False, True, {"number": 0})
    with pytest.raises(idempotency.KeyReused):
        send(clerk, {"a": 2})
    assert send(user("clerk"), {"a": 2}).answer == {"number": 1}


def test_a_refused_write_leaves_nothing_and_frees_its_key(clerk):
    def failing():
        tokens.issue(clerk, "half done")
        raise Refusal("no")

    assert faults(idempotency.once, clerk, "k", {}, failing) == {None: "no"}
    assert not Token.objects.exists()
    assert not idempotency.once(clerk, "k", {"corrected": True}, dict).replayed
    assert "idempotency_key" in faults(idempotency.once, clerk, "\0", {}, dict)
