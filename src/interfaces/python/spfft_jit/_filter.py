from __future__ import annotations

import operator
import os
from typing import TYPE_CHECKING

import numpy

from . import _core
from ._arguments import working_type
from ._library import DOUBLE, PREFER_WISDOM, REAL, effort_flags, traced
from ._recipes import check_out, layout_of_out
from ._types import Array, Effort

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_core.count_fork)


def _row(samples: ArrayLike, name: str) -> Array:
    row = numpy.asarray(samples)
    if row.ndim != 1:
        raise ValueError(f"{name} must have one dimension, not {row.ndim}")
    return row


class Filter:
    """A streaming filter with no delay: y[t] is the sum of taps[j] * x[t - j], over all that has come in.

    >>> reverb = Filter(response, block=256)
    >>> wet = reverb(dry)

    `block` is the usual length of a call, or 0; any other gives the same signal. The filter works in `dtype`, by
    default that of the taps. Threads that share one take turns.
    """

    def __init__(
        self, taps: ArrayLike, block: int = 0, *, dtype: DTypeLike | None = None, planning: Effort = "estimate"
    ) -> None:
        response = _row(taps, "taps")
        if not 0 <= operator.index(block) < 2**63:
            raise ValueError(f"block is a number of samples, not {block}")
        self.dtype = working_type(response.dtype if dtype is None else numpy.dtype(dtype))
        flags = effort_flags(planning) & ~PREFER_WISDOM
        flags |= (REAL if self.dtype.kind == "f" else 0) | (DOUBLE if self.dtype.char in "dD" else 0)
        self._stream = traced(_core.Stream, self._contiguous(response), operator.index(block), flags)

    def _contiguous(self, row: Array) -> Array:
        if row.dtype == self.dtype and row.flags.c_contiguous and row.flags.aligned:
            return row
        return row.astype(self.dtype, order="C", casting="same_kind")

    def __call__(self, x: ArrayLike, out: Array | None = None) -> Array:
        """Take in the next samples, and return as many results; in `out`, which may be `x`, if that is given."""
        samples = self._contiguous(_row(x, "x"))
        if (layout := layout_of_out(out)) is not None:
            check_out(layout, samples.shape, self.dtype)
        is_direct = (
            out is not None
            and out.dtype == self.dtype
            and out.flags.carray
            and (out is samples or not numpy.may_share_memory(out, samples))
        )
        result = out if out is not None and is_direct else numpy.empty(samples.shape, self.dtype)
        self._stream.run(samples, result)
        if out is None or is_direct:
            return result
        out[...] = result
        return out

    run = __call__

    def reset(self) -> None:
        """Forget all that has come in."""
        self._stream.reset()

    @property
    def description(self) -> str:
        """Its partitions, its memory, and how long a NaN can stay."""
        return self._stream.description

    def __repr__(self) -> str:
        return f"<spfft_jit.Filter {self.description}>"
