"""Turns whatever a library raises on a damaged file into one plain InputError."""

from collections.abc import Iterator
from contextlib import contextmanager

from coretui.runtime.errors import Cancelled, InputError


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Wrap code that has a library read a file. `kind` names the file's format in the message."""
    try:
        yield
    except (InputError, Cancelled, MemoryError):
        raise
    except ImportError:  # Python can be built without bz2 or lzma.
        raise InputError(f"this Python cannot read {kind} files; save it in another way") from None
    except NotImplementedError:
        raise InputError(
            f"this kind of {kind} file is not supported; save it in another way"
        ) from None
    except Exception:  # On damaged input, these libraries raise a dozen unrelated types.
        raise InputError(f"the {kind} file is cut off or corrupt") from None
