"""One refusal for whatever a library raises on a damaged file."""

from collections.abc import Iterator
from contextlib import contextmanager

from coretui.runtime.errors import Cancelled, InputError


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, MemoryError):
        raise
    except ImportError:
        raise InputError(f"this Python cannot read {kind} files; save it in another way") from None
    except NotImplementedError:
        raise InputError(
            f"this kind of {kind} file is not supported; save it in another way"
        ) from None
    except Exception:  # On damaged input, these libraries raise a dozen unrelated types.
        raise InputError(f"the {kind} file is cut off or corrupt") from None
