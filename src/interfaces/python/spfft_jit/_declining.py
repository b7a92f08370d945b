"""How a function that stands in for another library's leaves a call to the original."""

from __future__ import annotations

import contextvars
import warnings

is_standing_in = contextvars.ContextVar("spfft_jit.is_standing_in", default=False)


class Declined(NotImplementedError):
    """Its text is the reason that a report gives."""


def warn(message: str, *, stacklevel: int) -> None:
    """A patched program gets the original's warning instead, in its words."""
    if is_standing_in.get():
        raise Declined("it gives a warning")
    warnings.warn(message, stacklevel=stacklevel + 1)
