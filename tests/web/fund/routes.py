from django.core.files.uploadedfile import SimpleUploadedFile

from tests.web.table import ACTUARY, ADMINISTRATOR, APPROVER, AUDITOR, CLERK, Route
from vorsorge.rules.documents import read_toml
from vorsorge.tasks import runs
from vorsorge.tasks.kinds import ias19
from vorsorge.tasks.kinds.statements import Statements
from vorsorge.tasks.models import Chunk, Run
from vorsorge.valuation import storage
from vorsorge.valuation.ias19 import setup
from vorsorge.valuation.ias19.assumptions import template

OFFICE = {CLERK, APPROVER, ADMINISTRATOR}
NAMES = OFFICE | {AUDITOR}
VALUERS = {ACTUARY, ADMINISTRATOR}
STAFF = NAMES | VALUERS

RATE = {"plan": "comfort", "year": "2026", "measure": "interest", "rate_pct": "2"}
INDEXATION = {"year": "2027", "began": "2019", "rate_pct": "1.5"}
SURPLUS = {"amount": "1000", "date": "30.11.2026", "plan": "executive"}
RESET = {"year": "2025", "plan": "variable", "assets": "30000"}
CONFIRM = {"step": "confirm"}


def valuation_id(_sample=None):
    return [storage.find("statutory").pk]


def ias19_id(_sample=None):
    if not setup.valuations().exists():
        ias19.value(2025, "test", assumptions=read_toml(template()))
    return [setup.find().pk]


def year_end_id(_sample=None):
    return [Run.objects.filter(kind="close_year").latest("pk").pk]


def empty_statements_id(_sample):
    run = runs.plan(Statements(2019), "test")
    Chunk.objects.filter(run=run).update(done=True)
    runs.finish(run.pk)
    return [run.pk]


def points_member(sample):
    """The sample's stories have none."""
    sample.join("2025-01-01", plan="variable", salary=200_000, ahv_number="756.9217.0769.85")


def no_profile(_sample):
    return {"file": SimpleUploadedFile("profile.toml", b"")}


def post(name, allowed, args=(), data=None, status=302):
    return Route(f"fund:{name}", allowed, args, "post", data, status)


_READ = "dashboard plans rates law profile runs years valuations ias19_list points assets"

ROUTES = [
    *(Route(f"fund:{name}", STAFF) for name in _READ.split()),
    Route("fund:plan", STAFF, ["comfort"]),
    Route("fund:reserves", STAFF, ["variable", 2025]),
    Route("fund:propose_rate", OFFICE),
    post("propose_rate", OFFICE, data=RATE | CONFIRM),
    Route("fund:set_indexation", OFFICE),
    post("set_indexation", OFFICE, data=INDEXATION | CONFIRM),
    post("profile", OFFICE, data=no_profile, status=200),
    Route("fund:start", OFFICE, ["close_year"]),
    Route("fund:start", VALUERS, ["ias19"]),
    post("start", OFFICE, ["credit"], {"through": "30.11.2026"}),
    post("start", OFFICE, ["close_year"], {"year": "2025"}),
    post("start", OFFICE, ["statements"], {"year": "2025"}),
    post("start", VALUERS, ["value"], {"year": "2025"}),
    post("start", VALUERS, ["reset_point_value"], RESET),
    Route("fund:recalculate", OFFICE),
    post("recalculate", OFFICE, data={"year": "2025"} | CONFIRM),
    Route("fund:run", STAFF, year_end_id),
    post("run", OFFICE, year_end_id),
    post("statements", NAMES, empty_statements_id),
    Route("fund:year", STAFF, [2025]),
    Route("fund:year_seal", STAFF, [2025]),
    post("year_workbook", STAFF, [2025]),
    Route("fund:surplus", OFFICE),
    post("surplus", OFFICE, data=SURPLUS | CONFIRM),
    Route("fund:valuation", STAFF, valuation_id),
    Route("fund:pdf", STAFF, valuation_id),
    post("workbook", STAFF, valuation_id),
    post("repeat", VALUERS, valuation_id),
    Route("fund:ias19", STAFF, ias19_id),
    Route("fund:projection", STAFF, ias19_id),
    post("assets", VALUERS, data={"year": "2025", "available": "1000000"}),
    Route("fund:assumptions", STAFF),
    Route("fund:calculators", STAFF),
    Route("fund:calculator", STAFF, ["present-value"]),
    post("calculator", STAFF, ["frp4-history"], status=200),
    Route("fund:template", STAFF, ["ias19"]),
    Route("fund:comparison", STAFF),
    Route("fund:verify", NAMES),
    post("comparison", STAFF, data={"on": "30.06.2026"}),
    post("verify", NAMES),
    post("rebuild", OFFICE),
]
