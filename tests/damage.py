"""What happens to files: they are cut off, lose or gain a line, or get a wrong value or byte."""

import os
import re
from random import Random

from vorsorge.rules.errors import Refusal

TRIES = int(os.environ.get("VORSORGE_TEST_DAMAGE", "40"))

_VALUE = re.compile(rb'"[^"\n]*"|[\w.:%+-]+')
_ODD = (
    *("", " ", '""', '"x"', "x", "true", "[]", "[[]]", "[1]", '["x"]', "{}", "{ x = 1 }", "€", "²"),
    *("0", '"0"', "-1", '"-1"', "0.5", "1", "64", "100", '"100"', "121", "9999", "9" * 20),
    *("9" * 400, "9" * 5_000, "1e9", "1e999", "1e-320", "nan", "NaN", "inf", '"\\u0000"', "\0"),
    *("0001-01-01", "1900-02-28", "9999-12-31", "2025-02-30", "12:00:00", "2025-01-01T00:00:00Z"),
)


def damaged(content, random):
    spot, lines = random.randrange(len(content) + 1), content.splitlines(keepends=True)
    if not (values := list(_VALUE.finditer(content))):
        return content
    value, line = random.choice(values), random.randrange(len(lines))

    def with_value(new):
        return content[: value.start()] + new + content[value.end() :]

    def with_line(new):
        return b"".join([*lines[:line], new, *lines[line + 1 :]])

    return random.choice(
        [
            content[:spot],
            content[:spot] + random.randbytes(1) + content[spot + 1 :],
            with_line(b""),
            with_line(lines[line] + random.choice(lines)),
            with_value(random.choice(values)[0]),
            *(with_value(odd.encode()) for odd in random.sample(_ODD, 5)),
        ]
    )


def assert_read_or_refused(read, content, path):
    """`read` takes the path. It must accept `content` itself, and refuse some of its variants."""
    path.write_bytes(content)
    read(path)
    refusals = []
    for seed in range(TRIES):
        random = Random(seed)
        variant = damaged(content, random)
        path.write_bytes(damaged(variant, random) if random.random() < 0.2 else variant)
        try:
            read(path)
        except Refusal as refusal:
            refusals.append(str(refusal))
        except Exception as error:
            error.add_note(f"with the seed {seed}, on the file {path}")
            raise
    assert refusals
    assert all(len(each) > 10 for each in refusals)
