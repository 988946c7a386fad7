"""Each service beside the roles that may call it. All others are denied."""

from datetime import date
from importlib import import_module
from inspect import getmembers, isfunction, signature
from pkgutil import iter_modules

import pytest
from django.contrib.auth import get_user_model
from django.contrib.auth.models import AnonymousUser
from django.db import DatabaseError, IntegrityError, transaction

from tests.office.conftest import IBAN, cells, employer, file, login, pk, user
from vorsorge import office
from vorsorge.exchange.documents import as_json
from vorsorge.office import (
    access_log,
    approvals,
    approvers,
    details,
    documents,
    employers,
    errands,
    exports,
    idempotency,
    members,
    portal,
    requests,
    rules,
    search,
    second_factor,
    simulations,
    tokens,
    transactions,
    uploads,
    work,
)
from vorsorge.office.access import Denied, Missing
from vorsorge.office.models import AccessRecord
from vorsorge.rules.errors import Refusal
from vorsorge.statements.data import Kind
from vorsorge.web.login import logins

TODAY = date(2026, 12, 20)
BOOKERS = {"clerk", "approver", "administrator"}
READERS = BOOKERS | {"auditor"}
STAFF = READERS | {"actuary"}
ALL = STAFF | {"self", "other member", "employer", "other employer"}


def table(person, firm, request, approval, upload, token, document, sample, export):
    buy_in, rate = {"date": TODAY, "amount": 100}, {"plan": "bvg-minimum", "year": 2026}
    return {
        access_log.entries: ({"auditor", "administrator"},),
        access_log.user_names: (STAFF, []),
        approvals.listing: (READERS,),
        approvals.review: (READERS, approval),
        approvals.get: (READERS, approval),
        approvals.submit: ({"approver"}, approval),
        approvals.approve_file: ({"approver"}, approval),
        approvals.approve_erasure: ({"approver"}, approval),
        approvals.approve: ({"approver"}, approval),
        approvals.decline: ({"approver"}, approval, "no"),
        approvals.withdraw: ({"clerk"}, approval),
        details.of: (READERS | {"self"}, person),
        details.change_contact: (BOOKERS | {"self"}, person, {"language": "fr"}),
        details.propose_bank_details: (BOOKERS | {"self"}, person, {"iban": IBAN}),
        documents.listing: (READERS | {"self"}, person),
        documents.get: (READERS | {"self"}, person, document),
        documents.issue: (BOOKERS | {"self"}, person, Kind.EXIT, None),
        employers.listing: (STAFF | {"employer", "other employer"},),
        employers.create: (BOOKERS, "Neu AG"),
        employers.rename: (BOOKERS, firm, "Neu AG"),
        employers.staff: (READERS | {"employer"}, firm, 2026),
        errands.readable: (READERS, export),
        errands.file_name: (READERS, export),
        errands.file: (READERS, export),
        exports.figures: (STAFF, TODAY),
        exports.roll_forward: (STAFF, 2025),
        exports.contributions: (READERS | {"employer"}, firm, 2026),
        idempotency.once: (ALL, "key", {}, dict),
        members.get: (STAFF | {"self"}, person),
        members.listing: (STAFF,),
        members.timeline: (READERS, person),
        members.explanation: (READERS | {"self"}, person),
        members.divorce_share: (READERS | {"self"}, person, TODAY),
        members.create: (BOOKERS, {}),
        members.rename: (BOOKERS, person, {"last_name": "Neu"}),
        portal.chart: (READERS | {"self"}, person),
        portal.movements: (READERS | {"self"}, person),
        portal.pension_months: (READERS | {"self"}, person, 2026),
        requests.send: ({"self", "other member"}, "buy_in", buy_in),
        requests.listing: (READERS | {"self", "other member"},),
        requests.get: (READERS | {"self"}, request),
        requests.preview: (BOOKERS, request),
        requests.book: (BOOKERS, request),
        requests.decline: (BOOKERS, request, "no"),
        requests.withdraw: ({"self"}, request),
        rules.preview_rate: (BOOKERS, rate),
        rules.proposing_rate: (BOOKERS, rate),
        rules.propose_rate: (BOOKERS, rate),
        rules.preview_indexation: (BOOKERS, {}),
        rules.set_indexation: (BOOKERS, {}),
        search.people: (READERS,),
        simulations.limits: (READERS | {"self"}, person, "buy_in"),
        simulations.simulate: (READERS | {"self"}, person, "buy_in", buy_in),
        tokens.issue: (ALL, "name"),
        tokens.listing: (ALL,),
        tokens.revoke: ({"clerk", "administrator"}, token),
        transactions.preview: (BOOKERS, person, "buy_in", buy_in),
        transactions.book: (BOOKERS, person, "buy_in", buy_in),
        uploads.receive: (BOOKERS, "transactions", sample),
        uploads.book: (BOOKERS, upload),
        uploads.dry_run: (BOOKERS, upload),
        uploads.booking: (BOOKERS, upload),
        uploads.listing: (STAFF,),
        uploads.get: (READERS, upload),
        uploads.paths: (READERS, upload),
        work.listing: (READERS,),
    }


def is_let_in(service, who, arguments):
    with transaction.atomic():
        try:
            result = service(who, *arguments)
            if service is errands.file:
                result[1].close()
        except (Denied, Missing):
            return False
        except Refusal:
            pass
        transaction.set_rollback(True)
    return True


def test_each_service_admits_exactly_its_roles(fund, anna, clerk):
    other = fund.join("2026-01-01", employer="Andere AG")
    former = user("administrator")
    former.is_active = False
    users = {role: user(role) for role in STAFF - {"clerk"}} | {
        "clerk": clerk,
        "self": login(anna),
        "other member": login(other),
        "employer": user("employer", employer=employer()),
        "other employer": user("employer", employer=employer("Andere AG")),
        "visitor": AnonymousUser(),
        "without a role": get_user_model().objects.create(username="root", is_superuser=True),
        "deactivated": former,
    }
    sample = file(fund.table("t.csv", [anna.transaction("buy_in", TODAY, amount=5)]))
    expected = table(
        pk(anna),
        employer().pk,
        requests.send(users["self"], "buy_in", {"amount": 200}).pk,
        details.propose_bank_details(clerk, pk(anna), {"iban": IBAN}).pk,
        uploads.receive(clerk, "transactions", sample).pk,
        tokens.issue(clerk, "own")[0].pk,
        documents.issue(clerk, pk(anna), Kind.ON_DEMAND, TODAY).pk,
        sample,
        exports.figures.start(clerk, TODAY),
    )

    for service, (roles, *arguments) in expected.items():
        admitted = {name for name, who in users.items() if is_let_in(service, who, arguments)}
        assert admitted == roles, getattr(service, "path", service)


def test_the_table_lacks_no_service():
    modules = [
        import_module(f"vorsorge.office.{each.name}")
        for each in iter_modules(office.__path__)
        if each.name != "access"
    ]
    services = {
        function
        for module in modules
        for name, function in getmembers(module, isfunction)
        if function.__module__ == module.__name__
        and name[0] != "_"
        and next(iter(signature(function).parameters), None) == "user"
    }
    services |= {
        each for module in modules for each in vars(module).values() if type(each) is errands.Errand
    }

    assert services - table(*[0] * 9).keys() == {
        approvers.check_confirmed,
        errands.may_read,
        exports.as_workbook,
        second_factor.is_lacking,
        second_factor.is_required,
        second_factor.is_set_up,
        members.figures_of,
        members.for_reader,
        uploads.kinds,
    }


def test_a_member_cannot_tell_whether_another_id_exists(anna):
    with pytest.raises(Denied):
        members.get(login(anna), 10**30)
    with pytest.raises(Missing):
        members.get(user("auditor"), 10**30)


@pytest.mark.parametrize("role", ["member", "employer", "boss"])
def test_the_database_refuses_a_profile_that_does_not_fit_its_role(fund, role):
    with pytest.raises(IntegrityError), transaction.atomic():
        user(role)


def test_an_actuary_gets_figures_without_any_name_or_number(fund, anna):
    child = {"relative_ahv_number": "756.1234.5678.97", "relative_birth_date": "2020-01-01"}
    child |= {"relative_last_name": "Muster", "relative_first_name": "Lea", "relation": "child"}
    anna.book("dependant", "2026-01-01", **child)
    actuary = user("actuary")

    one, (listed,) = members.get(actuary, pk(anna)), members.listing(actuary).items
    (row,) = cells(fund, exports.figures(actuary, date(2026, 12, 31)))
    with pytest.raises(Refusal) as unknown:
        members.get(actuary, pk(anna), known_at=actuary.date_joined.replace(year=2000))

    assert row["Retirement balance"] == "55979"  # 50,000 + 625 + 5,354
    shown = [(each.identity, as_json(each.figures, each.names)) for each in (one, listed)]
    for secret in ("Muster", "Anna", "Lea", "756."):
        assert secret not in f"{shown} {row} {unknown.value}"


def test_the_log_says_who_read_and_changed_whose_data(anna, clerk):
    members.get(login(anna), pk(anna))
    members.get(clerk, pk(anna))
    transactions.book(clerk, pk(anna), "buy_in", {"date": TODAY, "amount": 100})

    entries = access_log.entries(user("auditor"), person_id=pk(anna)).items

    assert [(each.user, each.record.action, each.record.topic) for each in entries] == [
        (clerk.username, "changed", "transaction"),
        (clerk.username, "read", "figures"),
    ]
    assert entries[0].person.first_name == "Anna"


def test_the_log_can_be_neither_changed_nor_emptied(anna, clerk):
    members.get(clerk, pk(anna))

    for attempt in (lambda rows: rows.update(actor="x"), lambda rows: rows.delete()):
        with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
            attempt(AccessRecord.objects.all())


def test_an_event_names_its_user_by_an_id_that_only_staff_can_resolve(anna, clerk):
    transactions.book(clerk, pk(anna), "buy_in", {"date": TODAY, "amount": 100})

    assert anna.events("bought_in")[0]["actor"] == clerk.profile.actor
    assert "clerk" not in clerk.profile.actor
    assert members.timeline(clerk, pk(anna))[-1].user == clerk.username


def test_two_administrators_cannot_remove_each_other_at_once(fund):
    first, second = user("administrator"), user("administrator")

    logins.deactivate(first, second.profile.pk)

    with pytest.raises(Denied):  # `second` is as a request under way has read it
        logins.deactivate(second, first.profile.pk)
