from tests.web.api.routes import BOOKERS, READERS, get, send
from tests.web.books.billing_routes import CREDITOR, post
from tests.web.table import Route
from vorsorge.books.bank import movements

INCOME = {"account": "other_income"}


def unassigned(sample):
    return [movements.unassigned().filter(amount__gt=0).first().pk]


def assignment(sample):
    return list(movements.standing().exclude(invoice=None).values_list("movement", "pk").first())


ROUTES = [
    Route("books:movements", READERS),
    Route("books:movements", READERS, data={"tab": "statements"}),
    Route("books:movement", READERS, unassigned),
    Route("books:movement", BOOKERS, unassigned, "post", {"invoice": "999"}),
    post("books:undo_assignment", assignment, {}),
    get("list_bank_movements", READERS),
    get("get_bank_movement", READERS, lambda sample: assignment(sample)[:1]),
    send("assign_bank_movement", BOOKERS, unassigned, INCOME, status=201),
    send("refund_bank_movement", BOOKERS, unassigned, CREDITOR, status=201),
    send("undo_bank_assignment", BOOKERS, lambda sample: assignment(sample)[1:]),
    get("list_bank_statements", READERS),
    get("list_bank_gaps", READERS),
]
