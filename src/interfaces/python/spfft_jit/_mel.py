"""Banks of triangles on the mel scale, with the arguments of `librosa.filters.mel`."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy

from ._declining import warn
from ._librosa_errors import parameter_error
from ._steps import Numbers
from ._types import Array

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

# Slaney's scale is linear up to its knee. Above that, 27 mels are a factor of 6.4.
_KNEE_HERTZ, _HERTZ_A_MEL, _LOG_STEP = 1000.0, 200 / 3, math.log(6.4) / 27
_KNEE_MELS = _KNEE_HERTZ / _HERTZ_A_MEL


class Bank(NamedTuple):
    bands: Numbers
    dtype: numpy.dtype[Any]
    has_empty_band: bool


def _corners(lowest: float, highest: float, count: int, is_htk: bool) -> Array:
    """In hertz, at equal steps of mels."""
    if is_htk:
        low, high = (2595 * numpy.log10(1 + hertz / 700) for hertz in (lowest, highest))
        return numpy.asarray(700 * (10 ** (numpy.linspace(low, high, count) / 2595) - 1))
    low, high = (
        hertz / _HERTZ_A_MEL if hertz < _KNEE_HERTZ else _KNEE_MELS + numpy.log(hertz / _KNEE_HERTZ) / _LOG_STEP
        for hertz in (lowest, highest)
    )
    mels = numpy.linspace(low, high, count)
    return numpy.where(mels < _KNEE_MELS, mels * _HERTZ_A_MEL, _KNEE_HERTZ * numpy.exp(_LOG_STEP * (mels - _KNEE_MELS)))


def _normalised(triangles: Array, corners: Array, norm: Any) -> Array:
    if norm is None:
        return triangles
    if norm == "slaney":
        triangles *= (2 / (corners[2:] - corners[:-2]))[:, None]
        return triangles
    if isinstance(norm, str) or not (norm >= 0 or norm == -math.inf):
        raise parameter_error()(f"norm must be 'slaney', None or the order of a norm, not {norm!r}")
    sizes = numpy.linalg.norm(triangles.astype(numpy.float64), norm, axis=1, keepdims=True)
    return numpy.asarray(triangles / numpy.where(sizes < numpy.finfo(triangles.dtype).tiny, 1, sizes), triangles.dtype)


@functools.lru_cache(maxsize=8)
def _bank(
    rate: float, n: int, count: int, lowest: float, highest: float, is_htk: bool, norm: Any, dtype: numpy.dtype[Any]
) -> Bank:
    corners, hertz = _corners(lowest, highest, count + 2, is_htk), numpy.fft.rfftfreq(n, 1 / rate)
    triangles = numpy.empty((count, hertz.size), dtype)
    for row, left, top, right in zip(triangles, corners, corners[1:], corners[2:], strict=False):
        row[:] = numpy.minimum((hertz - left) / (top - left), (right - hertz) / (right - top)).clip(min=0)
    triangles = _normalised(triangles, corners, norm)
    return Bank(Numbers(triangles), dtype, bool((~(triangles.max(axis=1) > 0) & (corners[:-2] != 0)).any()))


def mel_bank(
    *,
    sr: float,
    n_fft: int,
    n_mels: int = 128,
    fmin: float = 0.0,
    fmax: float | None = None,
    htk: bool = False,
    norm: Any = "slaney",
    dtype: DTypeLike = numpy.float32,
) -> Bank:
    highest = float(sr) / 2 if fmax is None else float(fmax)
    bank = _bank(float(sr), n_fft, int(n_mels), float(fmin), highest, bool(htk), norm, numpy.dtype(dtype))
    if bank.has_empty_band:
        warn(
            "Empty filters detected among the mel bands: they hold no bin. Take fewer bands, or more points",
            stacklevel=3,
        )
    return bank
