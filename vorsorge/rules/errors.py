"""The one way in which the product says no."""


class Refusal(Exception):
    """A request that cannot be granted. Its message names the cause and is meant for the user.

    `field` is the input at fault, under its column name, where there is a single one.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field
