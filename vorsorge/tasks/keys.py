"""A fund's own corner of Redis."""


def key_prefix(database_name: object) -> str:
    """A task is only a row's id, so it must never reach the workers of another fund's database."""
    return f"vorsorge:{database_name}:"
