"""The errors that front ends turn into a message."""


class InputError(ValueError):
    """Something the user gave cannot be used. The text is one line: file, line and cause."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else None]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.cause}" if where else self.cause


class OptionError(InputError):
    """The request itself is wrong, whatever the files hold: bad usage, on the command line.

    Options are named as in Python and in backticks, which the commands turn into their flags.
    """


class Cancelled(Exception):
    """The job was asked to stop."""


def quote(text: str, limit: int = 40) -> str:
    """User text for a message: short, on one line and free of control characters."""
    return repr(text if len(text) <= limit else text[: limit - 3] + "...")


def count(number: int, noun: str, plural: str | None = None) -> str:
    """'1 edge', '1,200 edges'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
