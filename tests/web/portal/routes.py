from datetime import date

from tests.web.table import EMPLOYER, MEMBER, Route
from vorsorge.office import requests
from vorsorge.statements import issuing
from vorsorge.statements.data import Kind

BUY_IN = {"amount": "1000"}
KINDS = ("buy_in", "home_withdrawal", "retirement", "salary")


def own_request(sample):
    return [requests.send(sample.user(MEMBER), "buy_in", BUY_IN).pk]


def strangers_request(sample):
    stranger = sample.add_user(MEMBER, person=sample.stranger)
    return [requests.send(stranger, "salary", {"amount": "90000"}).pk]


def own_document(sample):
    return [
        issuing.issue(sample.member, issuing.Order(Kind.ON_DEMAND, date(2026, 6, 30)), "test").pk
    ]


def strangers_document(sample):
    return [
        issuing.issue(sample.stranger, issuing.Order(Kind.ON_DEMAND, date(2026, 6, 30)), "test").pk
    ]


def post(name, args=(), data=None, status=302):
    return Route(f"portal:{name}", {MEMBER}, args, "post", data, status)


ROUTES = [
    Route("portal:overview", {MEMBER}),
    Route("portal:movements", {MEMBER}),
    Route("portal:payments", {MEMBER}),
    Route("portal:simulations", {MEMBER}),
    *(Route("portal:simulation", {MEMBER}, [kind]) for kind in KINDS),
    Route("portal:simulation", {MEMBER}, ["payout"], status=404),
    post("simulation", ["buy_in"], BUY_IN, 200),
    post("simulation", ["buy_in"], BUY_IN | {"action": "send"}),
    Route("portal:requests", {MEMBER}),
    Route("portal:request", {MEMBER}, own_request),
    Route("portal:request", {MEMBER}, strangers_request, status=404),
    post("withdraw", own_request),
    post("withdraw", strangers_request, status=404),
    Route("portal:documents", {MEMBER}),
    post("documents", data={"action": "statement", "on": "30.06.2026"}),
    Route("portal:document", {MEMBER}, own_document),
    Route("portal:document", {MEMBER}, strangers_document, status=404),
    Route("portal:details", {MEMBER}),
    Route("portal:personal_data", {MEMBER}),
    post("details", data={"action": "contact", "language": "fr"}),
    post("details", data={"action": "bank", "iban": "CH93 0076 2011 6238 5295 7"}),
    Route("portal:employer", {EMPLOYER}),
    Route("portal:export", {EMPLOYER}, method="post", status=302),
]
