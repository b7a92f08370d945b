"""Short cuts for a transform of dense rows, since a program may bring a new length at every call."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._arguments import Layout, power_of_length
from .._library import EFFORTS
from .._recipes import COMPLEX_TYPES, REAL_TYPES, plain_line
from .._types import Array, Kept

_LONGEST_CHIRP = 2**17
_MOST_CHIRP_ROWS = 8  # more of them repay a plan
_INPUTS = {"fft": "fdFD", "ifft": "FD", "rfft": "fd", "irfft": "FD"}


def _chirp_rows(x: Array, name: str, n: int, norm: Any) -> Kept | None:
    is_real = name == "irfft" or x.dtype.kind == "f"
    if n > _LONGEST_CHIRP or not _core.is_awkward(n // 2 if is_real and n % 2 == 0 else n):
        return None
    out_type = (REAL_TYPES if name == "irfft" else COMPLEX_TYPES)[x.dtype.char]
    out = Layout.dense(out_type, (*x.shape[:-1], n // 2 + 1 if name == "rfft" else n))
    make, is_forward = _core.DoubleChirpRows if x.dtype.char in "dD" else _core.FloatChirpRows, name[0] != "i"
    return make((x.dtype.num, x.shape, x.strides), out.for_core(), is_forward, n ** -power_of_length(norm, is_forward))


def short_cut(x: Array, arguments: tuple[Any, ...], effort: int) -> Kept | None:
    """It watches for faults."""
    name, n, axis, norm, overwrite_x, workers, plan = arguments[:7]
    is_plain = plan is None and overwrite_x is False and (workers is None or (type(workers) is int and workers == 1))
    if not (is_plain and x.dtype.char in _INPUTS.get(name, "") and x.dtype.isnative and x.ndim and x.size):
        return None
    if not (type(axis) is int and axis in (-1, x.ndim - 1) and (n is None or type(n) is int)):
        return None
    given, flags = x.shape[-1], x.flags
    n = (2 * given - 2 if name == "irfft" else given) if n is None else n
    if given != (n // 2 + 1 if name == "irfft" else n) or not (flags.c_contiguous and flags.aligned):
        return None
    if effort == EFFORTS["quick"] and x.size <= _MOST_CHIRP_ROWS * given and (rows := _chirp_rows(x, name, n, norm)):
        return rows
    if line := plain_line(x, (name, None, -1, norm, False, None, None, False), effort):
        line.watch_for_faults()
    return line
