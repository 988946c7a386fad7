from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from tests.books.opening import IBAN
from tests.web.table import (
    ADMINISTRATOR,
    APPROVER,
    AUDITOR,
    CLERK,
    EMPLOYER,
    Route,
    employer_id,
    started,
)
from vorsorge.accounts.models import StoredEvent
from vorsorge.books.payroll import departures
from vorsorge.books.payroll.models import Declaration
from vorsorge.members.models import Person
from vorsorge.office.books import payroll, payroll_files

BOOKERS = {CLERK, APPROVER, ADMINISTRATOR}
READERS = BOOKERS | {AUDITOR}
REASON = {"reason": "Please send it again."}
CODE = {"code": "11", "plans": ["comfort"]}
RECEIVER = {"receiver": "Neue Kasse", "iban": IBAN}


def salaries(sample):
    return [Declaration.objects.filter(employer=sample.employer).earliest("pk").pk]


def exit_data(sample):
    return [Declaration.objects.filter(employer=None).earliest("pk").pk]


def proposal_of(declaration):
    return lambda sample: [Declaration.objects.get(pk=declaration(sample)[0]).proposals.first().pk]


def leaver(sample):
    paid = StoredEvent.objects.filter(type="vested_benefit_paid").values("stream")
    return [next(e.pk for e in Person.objects.filter(pk__in=paid) if departures.transfers(e))]


def sample_file(name):
    def body(sample):
        content = (sample.folder / "home" / "sample-files" / name).read_bytes()
        return {"file": SimpleUploadedFile(name, content)}

    return body


def salary_list(sample):
    return sample_file("salaries.csv")(sample) | {"employer_id": sample.employer.pk}


def received(send, body):
    return lambda sample: [send(sample.user(CLERK), **body(sample))]


def post(name, allowed, args=(), data=None, status=302, **options):
    return Route(name, allowed, args, "post", data, status, **options)


def send(name, allowed, args=(), body=None, method="post", **options):
    options.setdefault("content_type", "application/json")
    return Route(f"api:{name}", allowed, args, method, body or {}, **options)


proposal = proposal_of(salaries)
UPLOAD = {"status": 202, "content_type": MULTIPART_CONTENT}

ROUTES = [
    Route("books:declarations", READERS),
    post("books:declarations", BOOKERS, status=200),
    Route("books:salary_template", READERS | {EMPLOYER}),
    Route("books:plan_codes", READERS, employer_id),
    post("books:plan_codes", BOOKERS, employer_id, {"code": "11", "plan": "comfort"}),
    Route("books:declaration", READERS, salaries),
    post("books:declaration", BOOKERS, salaries, {"step": "decline", **REASON}),
    Route("books:proposal", READERS, proposal),
    post("books:proposal", BOOKERS, proposal, {"step": "accept", "revision": 0}),
    Route("books:transfers", READERS),
    post("books:transfers", BOOKERS, data=sample_file("exit-data.xml")),
    Route("books:transfer", READERS, exit_data),
    Route("books:transfer_proposal", READERS, proposal_of(exit_data)),
    Route("books:exit_data", READERS, leaver),
    Route("books:own_declarations", {EMPLOYER}),
    post("books:own_declarations", {EMPLOYER}, data=sample_file("salaries.csv")),
    Route("books:own_declaration", {EMPLOYER}, salaries),
    Route("books:own_declaration", {EMPLOYER}, exit_data, status=404),
    Route("api:list_declarations", READERS | {EMPLOYER}),
    send("list_declarations", BOOKERS | {EMPLOYER}, body=salary_list, **UPLOAD),
    Route("api:get_received_salaries", BOOKERS, received(payroll_files.send_salaries, salary_list)),
    Route(
        "api:get_received_exit_data",
        BOOKERS,
        received(payroll_files.send_exit_data, sample_file("exit-data.xml")),
    ),
    Route("api:download_salary_template", READERS | {EMPLOYER}),
    send("receive_exit_data", BOOKERS, body=sample_file("exit-data.xml"), **UPLOAD),
    Route("api:get_declaration", READERS | {EMPLOYER}, salaries),
    Route("api:get_declaration", READERS, exit_data, others={EMPLOYER: 404}),
    Route("api:list_declared_rows", READERS | {EMPLOYER}, salaries),
    Route("api:list_proposals", READERS, salaries),
    send("accept_plausible_proposals", BOOKERS, exit_data, status=202),
    Route(
        "api:get_acceptance", BOOKERS, started(payroll.accept_plausible, lambda s: exit_data(s)[0])
    ),
    send("decline_open_proposals", BOOKERS, salaries, REASON),
    Route("api:get_proposal", READERS, proposal),
    send("get_proposal", BOOKERS, proposal, {"salary": "70000.00"}, "patch"),
    send("accept_proposal", BOOKERS, proposal),
    send("decline_proposal", BOOKERS, proposal, REASON),
    Route("api:list_plan_codes", READERS, employer_id),
    send("list_plan_codes", BOOKERS, employer_id, CODE),
    Route("api:list_outgoing_transfers", READERS, leaver),
    send("preview_exit_data", READERS, leaver, RECEIVER),
]
