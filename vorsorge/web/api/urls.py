from collections import defaultdict
from collections.abc import Iterator

from django.urls import URLPattern, path

from vorsorge.web.api import reference, views
from vorsorge.web.api.operations import Operation
from vorsorge.web.api.resources import OPERATIONS


def _resources() -> Iterator[URLPattern]:
    """A path is named after its first operation."""
    by_path: defaultdict[str, list[Operation]] = defaultdict(list)
    for operation in OPERATIONS:
        by_path[operation.path].append(operation)
    for route, operations in by_path.items():
        view = views.view_of(operations)
        # A client follows a redirect with GET, and would take the answer for that of its write.
        view.should_append_slash = not any(each.method != "get" for each in operations)  # type: ignore[attr-defined]
        yield path(route, view, name=operations[0].function.__name__)


app_name = "api"
urlpatterns = [
    path("schema/", reference.SchemaView.as_view(), name="schema"),
    path("docs/", reference.DocsView.as_view(), name="docs"),
    path("docs/<slug:slug>/", reference.DocsView.as_view(), name="topic"),
    *_resources(),
]
