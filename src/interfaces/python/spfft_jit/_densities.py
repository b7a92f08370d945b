"""`scipy.signal`'s functions that average over the segments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy

from ._declining import warn
from ._segments import Detrend, Segments, named_detrend, result_type
from ._types import Array
from ._windows import named_window

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_BLOCK_POINTS = 2**15  # of the spectra that a cross density holds at a time


def _window_for(window: Any, nperseg: Any, samples: int) -> Array:
    if isinstance(window, (str, tuple)):
        length = 256 if nperseg is None else int(nperseg)
        if length < 1:
            raise ValueError(f"nperseg must be a positive integer, not {length}")
        if length > samples:
            warn(
                f"nperseg={length} is greater than signal length {samples}, so a segment is the whole signal",
                stacklevel=4,
            )
        return named_window(window, min(length, samples))
    weights = numpy.asarray(window)
    if len(weights) != (len(weights) if nperseg is None else nperseg):
        raise ValueError(f"nperseg is {nperseg}, but the window has {len(weights)} points")
    if weights.ndim != 1 or not 0 < weights.size <= samples or not numpy.isfinite(weights).all():
        raise ValueError(f"window must be a row of 1 to {samples} finite numbers, as the signal is no longer")
    return weights.astype(numpy.result_type(weights, numpy.float64))


def _detrend_of(detrend: Any) -> Detrend | None:
    if detrend is False or detrend is None:
        return None
    if not callable(detrend):
        return named_detrend(detrend)
    # The caller's function gets one segment of each signal at a time.
    return lambda cut: numpy.stack([detrend(cut[..., at, :]) for at in range(cut.shape[-2])], axis=-2)


def _median(values: Array) -> Array:
    """Over the segments, less the bias that the median of a periodogram has (Allen and others, 2012)."""
    if values.dtype.kind == "c":
        both: Array = _median(values.real) + 1j * _median(values.imag)
        return both
    terms = numpy.arange(1, 2 * ((values.shape[-2] - 1) // 2) + 2)
    unbiased: Array = numpy.median(values, axis=-2) / float(numpy.sum((-1.0) ** (terms + 1) / terms))
    return unbiased


def _cross(segments: Segments, x: Array, y: Array, first: int, frames: int) -> Array:
    part = (..., slice(first * segments.hop, (first + frames - 1) * segments.hop + segments.window.size))
    ours = segments.of(x[part], frames, "spectrum", segments.doubling())
    products: Array = numpy.conjugate(ours, out=ours) * segments.of(y[part], frames, "spectrum")
    return products


def _mean_cross(segments: Segments, x: Array, y: Array, frames: int) -> Array:
    step = max(_BLOCK_POINTS // (segments.n * numpy.broadcast(x[..., 0], y[..., 0]).size), 1)
    blocks = (_cross(segments, x, y, first, min(step, frames - first)) for first in range(0, frames, step))
    mean: Array = numpy.divide(sum(block.sum(axis=-2, dtype=numpy.complex128) for block in blocks), frames)
    return mean


def _density(
    x: Array,
    y: Array,
    fs: float,
    window: Any,
    nperseg: Any,
    noverlap: Any,
    nfft: Any,
    detrend: Any,
    return_onesided: bool,
    scaling: str,
    axis: int,
    average: str,
) -> tuple[Array, Array]:
    """Of signals that are not empty. If they are one array, the result is real."""
    samples, is_cross = max(x.shape[axis], y.shape[axis]), x is not y
    weights = _window_for(window, nperseg, samples)
    n = weights.size if nfft is None else int(nfft)
    overlap = weights.size // 2 if noverlap is None else int(noverlap)
    if n < weights.size:
        raise ValueError(f"nfft must be at least nperseg, which is {weights.size}, not {n}")
    if overlap >= weights.size:
        raise ValueError(f"noverlap must be less than nperseg, which is {weights.size}, not {overlap}")
    if scaling not in ("density", "spectrum"):
        raise ValueError(f"scaling must be 'density' or 'spectrum', not {scaling!r}")
    if not fs > 0:
        raise ValueError(f"fs must be positive, not {fs}")
    is_one_sided = bool(return_onesided) and x.dtype.kind != "c"
    if is_one_sided and "c" in (y.dtype.kind, weights.dtype.kind):
        raise ValueError("a complex y or window has no one-sided spectrum: pass return_onesided=False")
    size = numpy.sqrt(fs * numpy.vdot(weights, weights).real) if scaling == "density" else abs(weights.sum())
    segments = Segments(
        weights.conj() / size, weights.size - overlap, n, is_one_sided, _detrend_of(detrend), result_type(x, y)
    )
    frames = (samples - overlap) // segments.hop
    if frames > 1 and average not in ("mean", "median"):
        raise ValueError(f"average must be 'mean' or 'median', not {average!r}")

    x, y = numpy.moveaxis(x, axis, -1), numpy.moveaxis(y, axis, -1)
    if average == "median":
        result = _median(
            _cross(segments, x, y, 0, frames) if is_cross else segments.of(x, frames, "power", segments.doubling())
        )
    elif is_cross:
        result = _mean_cross(segments, x, y, frames)
    else:
        result = segments.of(x, frames, "power", segments.doubling(), "mean")[..., 0, :]
    return segments.frequencies(fs), numpy.moveaxis(result.astype(segments.dtype) if is_cross else result, -1, axis)


def csd(
    x: ArrayLike,
    y: ArrayLike,
    fs: float = 1.0,
    window: Any = "hann_periodic",
    nperseg: int | None = None,
    noverlap: int | None = None,
    nfft: int | None = None,
    detrend: Any = "constant",
    return_onesided: bool = True,
    scaling: str = "density",
    axis: int = -1,
    average: str = "mean",
) -> tuple[Array, Array]:
    """Return the frequencies and the cross spectral density of `x` and `y`, as `scipy.signal.csd` does."""
    first, axis = numpy.asarray(x), int(axis)
    second = first if y is x else numpy.asarray(y).view()
    if y is x and first.size == 0:
        return numpy.empty(first.shape), numpy.empty(first.shape)
    others = [numpy.delete(signal.shape, axis).tolist() for signal in (first, second)]
    try:
        shared = numpy.broadcast_shapes(*others)
    except ValueError:
        raise ValueError(f"the other axes of x and y, {others[0]} and {others[1]}, do not broadcast") from None
    if first.size == 0 or second.size == 0:
        empty = numpy.moveaxis(numpy.empty((*shared, min(first.shape[axis], second.shape[axis]))), -1, axis)
        return empty, empty
    return _density(
        first, second, fs, window, nperseg, noverlap, nfft, detrend, return_onesided, scaling, axis, average
    )


def welch(
    x: ArrayLike,
    fs: float = 1.0,
    window: Any = "hann_periodic",
    nperseg: int | None = None,
    noverlap: int | None = None,
    nfft: int | None = None,
    detrend: Any = "constant",
    return_onesided: bool = True,
    scaling: str = "density",
    axis: int = -1,
    average: str = "mean",
) -> tuple[Array, Array]:
    """Return the frequencies and the power spectral density of `x`, as `scipy.signal.welch` does."""
    x = numpy.asarray(x)
    if x.size == 0:
        return numpy.empty(x.shape), numpy.empty(x.shape)
    return _density(x, x, fs, window, nperseg, noverlap, nfft, detrend, return_onesided, scaling, int(axis), average)


def periodogram(
    x: ArrayLike,
    fs: float = 1.0,
    window: Any = "boxcar",
    nfft: int | None = None,
    detrend: Any = "constant",
    return_onesided: bool = True,
    scaling: str = "density",
    axis: int = -1,
) -> tuple[Array, Array]:
    """Return the frequencies and the spectral density of `x` as one segment, as `scipy.signal.periodogram` does."""
    x = numpy.asarray(x)
    if x.size != 0 and nfft is not None and nfft < x.shape[axis]:
        x = numpy.moveaxis(numpy.moveaxis(x, axis, -1)[..., :nfft], -1, axis)
        if getattr(window, "size", nfft) != nfft:
            raise ValueError(f"nfft cuts the signal to {nfft} samples, but the window has {window.size} points")
    if x.size == 0:
        return numpy.empty(x.shape), numpy.empty(x.shape)
    window = "boxcar" if window is None else window
    return _density(x, x, fs, window, x.shape[axis], 0, nfft, detrend, return_onesided, scaling, int(axis), "mean")
