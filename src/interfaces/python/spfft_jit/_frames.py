from __future__ import annotations

import operator
import warnings
from typing import TYPE_CHECKING, Literal

import numpy

from . import _core
from ._arguments import Layout, thread_count, working_type
from ._library import DOUBLE, EFFORTS, MAX_LENGTH, REAL, traced
from ._recipes import COMPLEX_TYPES, REAL_TYPES
from ._settings import get_planning
from ._types import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_OUTPUTS = ("spectrum", "magnitude", "power")


def _count(value: int, name: str, least: int, most: int) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(value)


def spectrogram(
    x: ArrayLike,
    window: ArrayLike,
    hop: int,
    n: int | None = None,
    *,
    bins: int | None = None,
    output: Literal["spectrum", "magnitude", "power"] = "power",
    workers: int | None = None,
) -> Array:
    """Return the short-time transform of the last axis of `x`, with the shape (..., frames, bins).

    A frame is as long as `window`, which multiplies it, and one starts every `hop` samples for as long as it fits. It
    is padded with zeros to `n` points. `bins` keeps only the first so many, of n // 2 + 1 for a real signal and of n
    for a complex one. Nothing is scaled, and no bin is doubled.
    """
    if isinstance(window, (str, bytes)) or (isinstance(window, tuple) and window and isinstance(window[0], str)):
        raise ValueError(f"window must hold the weights, not a name: pass scipy.signal.get_window({window!r}, length)")
    signal, weights = numpy.asarray(x), numpy.asarray(window)
    if signal.ndim == 0:
        raise ValueError("x must have at least one dimension")
    if weights.ndim != 1 or weights.size == 0 or weights.dtype.kind not in "biuf":
        raise ValueError("window must be a row of at least one real number")
    if output not in _OUTPUTS:
        raise ValueError(f"output must be one of {_OUTPUTS}, not {output!r}")
    dtype, length = working_type(signal.dtype), weights.size
    hop = _count(hop, "hop", 1, 2**40)
    n = _count(length if n is None else n, "n", length, MAX_LENGTH)
    most_bins = n // 2 + 1 if dtype.kind == "f" else n
    bins = most_bins if bins is None else _count(bins, "bins", 1, most_bins)
    threads = thread_count(workers)
    if not Layout.of(signal).is_usable_as(dtype):
        signal = signal.astype(dtype)
    frames = max(0, (signal.shape[-1] - length) // hop + 1)
    if frames == 0:
        remedy = "; if the samples run along another axis, move it to the end" if signal.ndim > 1 else ""
        warnings.warn(
            f"the last axis of x has {signal.shape[-1]} samples, fewer than a frame of {length}, "
            f"so the result is empty{remedy}",
            stacklevel=2,
        )
    result = numpy.empty(
        (*signal.shape[:-1], frames, bins), (COMPLEX_TYPES if output == "spectrum" else REAL_TYPES)[dtype.char]
    )
    if result.size == 0:
        return result

    # A few counts of frames serve signals of every length, so that each does not compile a plan of its own.
    run = 1 << max(frames.bit_length() - 4, 0)

    def part(first: int) -> tuple[Array, Array]:
        return signal[..., first * hop : (first + run - 1) * hop + length], result[..., first : first + run, :]

    step, bin_bytes = signal.strides[-1] // dtype.itemsize, result.itemsize
    batch = [
        (count, ours // dtype.itemsize, theirs // bin_bytes)
        for count, ours, theirs in zip(signal.shape[:-1], signal.strides, result.strides, strict=False)
    ]
    flags = EFFORTS[get_planning()] | (REAL if dtype.kind == "f" else 0) | (DOUBLE if dtype.char in "dD" else 0)
    frame = (numpy.array(weights, REAL_TYPES[dtype.char], order="C"), length, bins, _OUTPUTS.index(output))
    ends = [(end.dtype.num, end.shape, end.strides) for end in part(0)]
    transform = traced(
        _core.Transform, *ends, flags, [(n, step, 1)], [*batch, (run, hop * step, bins)], [], threads, frame
    )
    for first in range(0, frames, run):
        transform(*part(min(first, frames - run)))
    return result
