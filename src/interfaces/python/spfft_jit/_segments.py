"""The segments of `scipy.signal`'s spectral functions, on a compiled job."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy

from ._arguments import working_type
from ._helpers import fftfreq, rfftfreq
from ._jobs import job_for, scipys_threads
from ._recipes import COMPLEX_TYPES, REAL_TYPES
from ._results import new_result
from ._steps import Numbers, Steps, readable
from ._types import Array

Detrend = Callable[[Array], Array]


def without_mean(frames: Array) -> Array:
    centred: Array = frames - frames.mean(axis=-1, keepdims=True)
    return centred


def without_line(frames: Array) -> Array:
    ramp = without_mean(numpy.arange(frames.shape[-1], dtype=numpy.float64))
    level = without_mean(frames.astype(numpy.result_type(frames, ramp)))
    if frames.shape[-1] > 1:
        level -= (level @ ramp / (ramp @ ramp))[..., None] * ramp
    return level


def named_detrend(name: Any) -> Detrend:
    if name not in ("linear", "l", "constant", "c"):
        raise ValueError(f"detrend must be 'linear', 'constant', a function or False, not {name!r}")
    return without_line if name[0] == "l" else without_mean


def result_type(*signals: Array) -> numpy.dtype[Any]:
    """Of their spectra."""
    return working_type(numpy.result_type(*signals, numpy.complex64))


class Segments(NamedTuple):
    window: Array  # with the scale in it
    hop: int
    n: int
    is_one_sided: bool
    detrend: Detrend | None
    dtype: numpy.dtype[Any]  # of the spectra
    center: str | None = None

    def frequencies(self, rate: float) -> Array:
        return (rfftfreq if self.is_one_sided else fftfreq)(self.n, 1 / rate)

    def doubling(self) -> Array | None:
        """The weights that give a one-sided spectrum the power of both sides."""
        if not self.is_one_sided:
            return None
        weights = numpy.ones(self.n // 2 + 1)
        weights[1 : (self.n + 1) // 2] = 2
        return weights

    def of(self, x: Array, frames: int, output: str, weights: Array | None = None, layout: str = "frames") -> Array:
        """Return (..., frames, bins) of the last axis, past whose end there are zeros. A mean is one frame."""
        if not (self.detrend in (None, without_mean) and self.window.dtype.kind != "c"):
            plain = self._replace(window=self.window.real, hop=self.window.size, detrend=None, center=None)
            cut = self._cut(x, frames)
            if self.window.dtype.kind == "c":
                cut, plain = cut * self.window, plain._replace(window=numpy.ones(self.window.size))
            cut = cut.real if self.is_one_sided else cut
            return plain.of(cut.reshape(*cut.shape[:-2], -1), frames, output, weights, layout)

        working = (COMPLEX_TYPES if x.dtype.kind == "c" else REAL_TYPES)[self.dtype.char]
        x = readable(x, working)
        steps = Steps(
            x.dtype,
            working,
            self.window.size,
            self.hop,
            self.n,
            Numbers(self.window),
            center=self.center,
            remove_mean=self.detrend is not None,
            output=output,
            weights=None if weights is None else Numbers(weights),
            layout=layout if frames > 1 else "frames",
            threads=scipys_threads(),
        )
        job = job_for(steps, x, frames * (x.size // max(x.shape[-1], 1)))
        bins = job.bins if self.is_one_sided else self.n
        result = new_result((*x.shape[:-1], 1 if layout == "mean" else frames, bins), steps.bin_type)
        job.run(x, result[..., : job.bins])
        if bins > job.bins:
            numpy.conjugate(result[..., bins - job.bins : 0 : -1], out=result[..., job.bins :])
        return result

    def _cut(self, x: Array, frames: int) -> Array:
        """Return a copy of every segment, detrended: the way for what the job cannot do."""
        length, others = self.window.size, [(0, 0)] * (x.ndim - 1)
        if self.center is not None:
            x = numpy.pad(
                x, [*others, (length // 2, length // 2)], "reflect" if self.center == "reflect" else "constant"
            )
        x = numpy.pad(x, [*others, (0, max((frames - 1) * self.hop + length - x.shape[-1], 0))])
        cut: Array = numpy.lib.stride_tricks.sliding_window_view(x, length, axis=-1)[..., :: self.hop, :][
            ..., :frames, :
        ].copy()
        return cut if self.detrend is None else numpy.broadcast_to(self.detrend(cut), cut.shape)
