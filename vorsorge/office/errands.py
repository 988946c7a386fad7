"""Makes a service that grows with the fund a run, which yields a report or a file.

    @errand("verify", gettext_lazy("Check of the ledger"), Right.READ_MEMBERS)
    def verify(user: User) -> Verified: ...

`verify.start(user)` gives the id of a run, in which the function is called as that user and in
their language, and `verify.report(user, run_id)` what it returned. It can still be called directly.
"""

import inspect
import shutil
from collections.abc import Callable, Iterator
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import (
    IO,
    Any,
    Concatenate,
    Final,
    Generic,
    ParamSpec,
    Protocol,
    TypeVar,
    get_type_hints,
    runtime_checkable,
)

import msgspec
from django.utils import translation
from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.office import access, background
from vorsorge.office.access import READ, Denied, Identity, Missing, Topic, User
from vorsorge.office.labels import Label
from vorsorge.office.models import Profile
from vorsorge.office.roles import READING, RIGHTS, STAFF, Right, Role
from vorsorge.office.stating import Stated
from vorsorge.rules.documents import as_stored
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell, speaking
from vorsorge.tasks import errands as stored
from vorsorge.tasks import runs
from vorsorge.tasks.errands import Order, order_of
from vorsorge.tasks.models import Run

P = ParamSpec("P")
R = TypeVar("R")

_REPORT: Final = "report.json"
_FILES: Final = "files"


@runtime_checkable
class File(Protocol):
    """Such as an `exports.Export`. Its name holds nothing that a user wrote."""

    @property
    def name(self) -> str: ...

    @property
    def content(self) -> bytes | IO[bytes]: ...


class Errand(stored.Performer, Generic[P, R]):
    def __init__(
        self,
        function: Callable[Concatenate[User, P], R],
        name: str,
        title: Label,
        rights: tuple[Right, ...],
        check: Callable[..., object] | None,
        writes: bool,
    ) -> None:
        self.function, self.name, self.title = function, name, title
        self.rights, self.check, self.writes = rights, check, writes
        self.path = f"{function.__module__}.{function.__name__}"

    def __call__(self, user: User, /, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.function(user, *args, **kwargs)

    def start(self, user: User, /, *args: P.args, **kwargs: P.kwargs) -> int:
        """The run's id. The same errand, while it is unfinished, is taken up."""
        profile = access.require(user, *self.rights)
        if self.check:
            self.check(user, *args, **kwargs)
        _user, *given = (
            inspect.signature(self.function).bind(user, *args, **kwargs).arguments.items()
        )
        arguments = as_stored(dict(given))
        language = translation.get_language() or "en"
        order = Order(self.name, self.path, arguments, profile.actor, _standing(profile), language)
        stored.forget_old()
        background.launch(run := runs.plan(order, profile.actor))
        return run.pk

    def report(self, user: User, run_id: int) -> R:
        """Everyone whom it names as an `Identity` is logged as read."""
        if of(readable(user, run_id)) is not self:
            raise Missing
        content = _yielded(user, run_id, _REPORT).read_bytes()
        found: R = msgspec.json.decode(content, type=self._hints["return"])
        access.log(access.require(user, *Right), READ, Topic.LIST, _named_in(found), self.name)
        return found

    def perform(self, order: Order, into: Path) -> None:
        profile = Profile.objects.select_related("user").get(actor=order.actor)
        with translation.override(order.language), speaking(order.language):
            if access.profile_of(profile.user) is None or _standing(profile) != order.standing:
                raise Refusal(_("The login that asked for this has changed since."))
            arguments = {k: self._argument(k, v) for k, v in order.arguments.items()}
            call: Callable[..., R] = self.function
            try:
                _keep(call(profile.user, **arguments), into)
            except (Denied, Missing) as error:
                raise Refusal(str(error)) from None

    def _argument(self, name: str, value: Any) -> Any:
        """What a user has stated is read from its text in any case."""
        return value if self._hints[name] == Stated else msgspec.convert(value, self._hints[name])

    @cached_property
    def _hints(self) -> dict[str, Any]:
        return get_type_hints(self.function)


def errand(
    name: str,
    title: Label,
    *rights: Right,
    check: Callable[..., object] | None = None,
    writes: bool = False,
) -> Callable[[Callable[Concatenate[User, P], R]], Errand[P, R]]:
    """For a function of a module. msgspec stores its arguments and its report, by their types.

    One of `rights` starts it. `check` takes the same arguments, and refuses what it can at once.
    What `writes` is done in one transaction, and only once.
    """
    return lambda function: Errand(function, name, title, rights, check, writes)


def of(run: Run) -> Errand[..., Any] | None:
    """None for another kind of run, and for an errand of another release."""
    try:
        found = run.kind == stored.KIND and stored.performer_of(order_of(run))
    except Refusal:
        return None
    return found if isinstance(found, Errand) else None


def may_read(user: User, run: Run) -> bool:
    """Whoever asked for it, in the same role. Or other staff, who may start it and read as much."""
    profile, order, known = access.profile_of(user), order_of(run), of(run)
    if profile is None or known is None:
        return False
    if profile.role not in STAFF or order.standing[0] not in STAFF:
        return (profile.actor, _standing(profile)) == (order.actor, order.standing)
    as_much = RIGHTS[Role(order.standing[0])] & READING <= RIGHTS[Role(profile.role)]
    return as_much and access.may(user, *known.rights)


def readable(user: User, run_id: int) -> Run:
    access.require(user, *Right)
    run = Run.objects.filter(kind=stored.KIND, pk=run_id).first()
    if run and may_read(user, run):
        return run
    raise Missing if run is None and access.may(user, Right.READ_FUND) else Denied


def failure_of(run: Run) -> str | None:
    return next(map(retell, stored.failures_of(run).values()), None)


def file_name(user: User, run_id: int) -> str | None:
    """None if it has yielded a report."""
    readable(user, run_id)
    if (stored.folder(run_id) / _REPORT).exists():
        return None
    return next(_yielded(user, run_id, _FILES).iterdir()).name


def file(user: User, run_id: int) -> tuple[str, IO[bytes]]:
    """Its name, and the open file."""
    if (name := file_name(user, run_id)) is None:
        raise Missing
    access.log(
        access.require(user, *Right), READ, Topic.EXPORT, [None], f"run {run_id}: {name}"[:100]
    )
    return name, (stored.folder(run_id) / _FILES / name).open("rb")


def _yielded(user: User, run_id: int, name: str) -> Path:
    run = readable(user, run_id)
    if run.status == Run.Status.RUNNING:
        raise Refusal(_("The run is not over yet."))
    if cause := failure_of(run):
        raise Refusal(cause)
    if not (path := stored.folder(run_id) / name).exists():
        cause = _("Results are kept for %(count)s days. Please ask for it again.")
        raise Refusal(cause % {"count": stored.KEPT_FOR.days})
    return path


def _keep(result: object, into: Path) -> None:
    shutil.rmtree(into / _FILES, ignore_errors=True)  # of a try that was cut short
    (into / _REPORT).unlink(missing_ok=True)
    if not isinstance(result, File):
        (into / _REPORT).write_bytes(msgspec.json.encode(result))
        return
    (into / _FILES).mkdir()
    source = BytesIO(result.content) if isinstance(result.content, bytes) else result.content
    with source, (into / _FILES / Path(result.name).name).open("wb") as copy:
        shutil.copyfileobj(source, copy)


def _standing(profile: Profile) -> tuple[str, int | None, int | None]:
    return str(profile.role), profile.employer_id, profile.person_id


def _named_in(value: object) -> Iterator[int]:
    if isinstance(value, Identity):
        yield value.id
    elif isinstance(value, Struct):
        yield from _named_in(msgspec.structs.astuple(value))
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _named_in(each)
