"""What a script may rely on, as sets of lines, so that two releases can be compared."""

from typing import NamedTuple

import click

from vorsorge.cli.root import root


class Interface(NamedTuple):
    offered: set[str]
    demanded: set[tuple[str, str]]
    """What a caller must give, and within which of the things offered."""

    def broken_by(self, later):
        gone = [f"gone: {line}" for line in self.offered - later.offered]
        new = later.demanded - self.demanded
        return sorted(
            gone + [f"now required: {at} {name}" for at, name in new if at in self.offered]
        )


def commands(command=root, path="vorsorge"):
    """Each command's options and arguments, in a form for JSON."""
    context, found = click.Context(command), {path: {}}
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for each in command.params:
        names = [f"#{arguments.index(each) + 1}"] if each in arguments else each.opts
        choices = sorted(map(str, getattr(each.type, "choices", ())))
        for name in (*names, *each.secondary_opts):
            found[path][name] = {"required": each.required, "choices": choices}
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def of_commands(described):
    found = Interface(set(described), set())
    for command, parameters in described.items():
        for name, parameter in parameters.items():
            found.offered.add(f"{command} {name}")
            found.offered.update(f"{command} {name}={each}" for each in parameter["choices"])
            if parameter["required"]:
                found.demanded.add((command, name))
    return found


def of_api(document):
    found = Interface(set(), set())
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            found.offered.update((route, f"{route} is {operation['operationId']}"))
            found.offered.update(f"{route} {status}" for status in operation["responses"])
            required = (each for each in operation.get("parameters", ()) if each.get("required"))
            found.demanded.update((route, each["name"]) for each in required)
            for place, schema, sent in _contents(document, operation):
                for at, part in _parts(document, schema, f"{route} {place}"):
                    _describe(found, part, at, sent=sent)
    return found


def _contents(document, operation):
    for each in operation.get("parameters", ()):
        yield f"{each['in']} {each['name']}", each["schema"], True
    for media, body in operation.get("requestBody", {}).get("content", {}).items():
        yield f"takes {media}", body["schema"], True
    for status, answer in operation["responses"].items():
        for media, body in _resolved(document, answer).get("content", {}).items():
            yield f"{status} {media}", body.get("schema", {}), False


def _resolved(document, part):
    if "$ref" not in part:
        return part
    *_, kind, name = part["$ref"].split("/")
    return document["components"][kind][name]


def _parts(document, schema, at, above=()):
    """A schema and all within it, each with its place."""
    if not isinstance(schema, dict) or schema.get("$ref", "") in above:
        return
    above, schema = (*above, schema.get("$ref")), _resolved(document, schema)
    yield at, schema
    inner = [(at, each) for each in (*schema.get("anyOf", ()), *schema.get("oneOf", ()))]
    inner += [(f"{at}.{name}", each) for name, each in schema.get("properties", {}).items()]
    inner += [(f"{at}[]", schema.get(key)) for key in ("items", "additionalProperties")]
    for place, part in inner:
        yield from _parts(document, part, place, above)


def _describe(found, schema, at, *, sent):
    types, required = schema.get("type", []), schema.get("required", ())
    types = {types} if isinstance(types, str) else set(types)
    found.offered.add(at)
    found.offered.update(f"{at} = {each}" for each in schema.get("enum", ()))
    if sent:
        found.demanded.update((at, name) for name in required)
    else:
        types.discard("null")  # an answer may stop being null
        found.offered.update(f"{at} always has {name}" for name in required)
    found.offered.update(f"{at} as {each}" for each in types)
