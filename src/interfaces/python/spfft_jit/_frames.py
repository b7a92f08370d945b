from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Literal

import numpy

from ._arguments import thread_count, working_type
from ._jobs import job_for
from ._library import MAX_LENGTH
from ._results import new_result
from ._steps import MAX_HOP, OUTPUTS, Numbers, Steps, count_within, readable, window_of
from ._types import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def spectrogram(
    x: ArrayLike,
    window: ArrayLike,
    hop: int,
    n: int | None = None,
    *,
    bins: int | None = None,
    output: Literal["spectrum", "magnitude", "power"] = "power",
    workers: int | None = None,
    axis: int = -1,
) -> Array:
    """Return the short-time transform along `axis` of `x`, with the shape (other axes..., frames, bins).

    A frame is as long as `window`, which multiplies it, and one starts every `hop` samples for as long as it fits. It
    is padded with zeros to `n` points. `bins` keeps only the first so many, of n // 2 + 1 for a real signal and of n
    for a complex one. Nothing is scaled, and no bin is doubled.
    """
    weights, signal = window_of(window), numpy.asarray(x)
    if signal.ndim == 0:
        raise ValueError("x must have at least one dimension")
    if output not in OUTPUTS:
        raise ValueError(f"output must be one of {OUTPUTS}, not {output!r}")
    dtype, length = working_type(signal.dtype), weights.size
    hop = count_within(hop, "hop", 1, MAX_HOP)
    n = count_within(length if n is None else n, "n", length, MAX_LENGTH)
    most_bins = n // 2 + 1 if dtype.kind == "f" else n
    bins = most_bins if bins is None else count_within(bins, "bins", 1, most_bins)
    threads = thread_count(workers)
    signal = readable(numpy.moveaxis(signal, axis, -1), dtype)
    frames = max(0, (signal.shape[-1] - length) // hop + 1)
    if frames == 0:
        remedy = "; if the samples run along another axis, pass that as `axis`" if signal.ndim > 1 else ""
        warnings.warn(
            f"{'the last axis' if axis == -1 else f'axis {axis}'} of x has {signal.shape[-1]} samples, "
            f"fewer than a frame of {length}, so the result is empty{remedy}",
            stacklevel=2,
        )
    steps = Steps(signal.dtype, dtype, length, hop, n, Numbers(weights), bins=bins, output=output, threads=threads)
    result = new_result((*signal.shape[:-1], frames, bins), steps.bin_type)
    if result.size != 0:
        job_for(steps, signal, result.size // bins).run(signal, result)
    return result
