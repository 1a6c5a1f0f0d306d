"""Remembers which attributes and fields a file declares to be strings, so that they stay text."""

from collections.abc import Mapping

from coretui.graph.fields import Field, Numbers, Strings, Texts


class DeclaredTypes:
    """The types of the nodes' values, or of the edges'.

    Some formats declare a key's type once, and others show it with each value, by quotes. A key
    holds strings if it was never seen to hold anything else.
    """

    def __init__(self) -> None:
        self._strings: set[str] = set()
        self._others: set[str] = set()

    def declare(self, name: str, is_string: bool) -> None:
        """Record that a key, or one value of it, is a string or is something else."""
        if is_string:
            self._strings.add(name)
        else:
            self._others.add(name)

    def observe(self, values: Mapping[str, object]) -> None:
        """Record the types of one item's values, as a JSON parser gave them."""
        for name, value in values.items():
            if isinstance(value, str):
                self._strings.add(name)
            elif value is not None:
                self._others.add(name)

    def texts(self, name: str, texts: Texts) -> Texts:
        """Return the texts of a key, marked if they are strings."""
        return Strings(*texts) if self._holds_strings(name) else texts

    def field(self, name: str, field: Field) -> Field:
        """Return the field of a key, marked if it holds strings."""
        if self._holds_strings(name) and field.is_text is None:
            return _StringField(field)
        return field

    def _holds_strings(self, name: str) -> bool:
        return name in self._strings and name not in self._others


class _StringField(Field):
    """A field whose texts are declared strings."""

    def __init__(self, field: Field) -> None:
        self._field = field

    def texts(self) -> Texts:
        return Strings(*self._field.texts())

    def numbers(self) -> Numbers:
        return self._field.numbers()

    def line(self, position: int) -> int | None:
        return self._field.line(position)
