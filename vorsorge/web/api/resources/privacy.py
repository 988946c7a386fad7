from typing import Annotated, TypeAlias

from vorsorge.office import approvals
from vorsorge.office.access import User
from vorsorge.office.privacy import desk
from vorsorge.office.privacy.retention import Standing
from vorsorge.office.roles import Right
from vorsorge.web import dossier
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import File
from vorsorge.web.api.resources.approvals import Approval
from vorsorge.web.api.resources.runs import Started

api = Router("Personal data")

Zip: TypeAlias = Annotated[File, dossier.CONTENT_TYPE]


@api.get("members/<int:member_id>/personal-data/", Right.READ_MEMBERS, Right.OWN_ACCOUNT)
def export_personal_data(user: User, member_id: int) -> Zip:
    """All that the fund holds on a person: `data.json`, `data.html` and their PDFs."""
    return File(*dossier.packed(desk.export(user, member_id)))


@api.get("members/<int:member_id>/retention/", Right.READ_MEMBERS)
def get_retention(user: User, member_id: int) -> Standing:
    return desk.standing(user, member_id)


@api.start("members/<int:member_id>/erasure/", Right.BOOK)
def propose_erasure(user: User, member_id: int) -> Started:
    """The run works out what would go. Once a second person has approved it, it is final."""
    return Started.by(user, desk.propose.start(user, member_id))


@api.get("erasures/runs/<int:run_id>/", Right.BOOK)
def get_proposed_erasure(user: User, run_id: int) -> Approval:
    return Approval.of(approvals.get(user, desk.propose.report(user, run_id)))


@api.start("checks/retention/", Right.READ_MEMBERS)
def find_erasable_people(user: User) -> Started:
    return Started.by(user, desk.erasable.start(user))


@api.get("checks/retention/<int:run_id>/", Right.READ_MEMBERS)
def get_erasable_people(user: User, run_id: int) -> desk.Erasable:
    return desk.erasable.report(user, run_id)
