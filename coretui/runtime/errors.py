"""The errors that front ends turn into a message, and two helpers for wording messages."""

from coretui.runtime.mentions import mentioned_options


class InputError(ValueError):
    """Something that the user gave cannot be used.

    The text is one line with the file, the line and the cause. It names options as Python does;
    the commands and the app pass it through `mentions.with_flags`.
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line

    @property
    def options(self) -> tuple[str, ...]:
        """The names of the options that the message advises or blames."""
        return mentioned_options(self.cause)

    def __str__(self) -> str:
        place = []
        if self.file:
            place.append(self.file)
        if self.line:
            place.append(f"line {self.line}")
        if not place:
            return self.cause
        return f"{', '.join(place)}: {self.cause}"


class OptionError(InputError):
    """The request itself is wrong, whatever the files hold. A command exits with status 2."""


class InstallationError(Exception):
    """The package itself is incomplete. The text is one line with the cause and the remedy."""


class Cancelled(Exception):
    """The job was asked to stop."""


def quote(text: str, limit: int = 40) -> str:
    """Make the user's text fit for a message: short, on one line and free of control characters."""
    if len(text) > limit:
        text = text[: limit - 3] + "..."
    return repr(text)


def count(number: int, noun: str, plural: str | None = None) -> str:
    """Write a number with its noun, as in '1 edge' and '1,200 edges'."""
    if number != 1:
        noun = plural or noun + "s"
    return f"{number:,} {noun}"
