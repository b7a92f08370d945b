"""`scipy.signal`'s functions that keep every segment."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy

from . import _core
from ._declining import warn
from ._overlap import Overlap
from ._results import new_result
from ._segments import Detrend, Segments, named_detrend, result_type
from ._types import Array
from ._windows import named_window

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MODES = ("psd", "complex", "magnitude", "angle", "phase")
_BOUNDARIES = {None: None, "zeros": "zeros", "even": "reflect", "odd": None, "constant": None}


def _positive(nperseg: Any) -> int:
    if int(nperseg) < 1:
        raise ValueError(f"nperseg must be a positive integer, not {nperseg}")
    return int(nperseg)


def _given_window(window: Any, nperseg: int | None) -> Array:
    weights = numpy.asarray(window)
    if weights.ndim != 1:
        raise ValueError(f"window must be 1-D, not of the shape {weights.shape}")
    if nperseg not in (None, weights.size):
        raise ValueError(f"nperseg is {nperseg}, but the window has {weights.size} points")
    return weights


def _window_for(window: Any, nperseg: int | None, samples: int) -> Array:
    if not isinstance(window, (str, tuple)):
        weights = _given_window(window, nperseg)
        if weights.size > samples:
            raise ValueError(f"window is longer than the signal, with {weights.size} points against {samples}")
        return weights
    nperseg = 256 if nperseg is None else nperseg
    if nperseg > samples:
        warn(
            f"nperseg = {nperseg} is greater than input length  = {samples}, so a segment is the whole signal",
            stacklevel=3,
        )
    return named_window(window, min(nperseg, samples))


def _points(nfft: Any, length: int) -> int:
    if nfft is not None and nfft < length:
        raise ValueError(f"nfft must be at least nperseg, which is {length}, not {nfft}")
    return length if nfft is None else int(nfft)


def _hop(noverlap: Any, length: int) -> int:
    overlap = length // 2 if noverlap is None else int(noverlap)
    if overlap >= length:
        raise ValueError(f"noverlap must be less than nperseg, which is {length}, not {noverlap}")
    return length - overlap


def _detrend_of(detrend: Any, axis: int) -> Detrend | None:
    if not callable(detrend):
        return named_detrend(detrend) if detrend else None
    # The caller's function finds each segment's samples along `axis`.
    return lambda cut: numpy.moveaxis(detrend(numpy.moveaxis(cut, -1, axis)), axis, -1)


def _scale_of(window: Array, scaling: str, fs: float) -> Any:
    """Of a power. It is complex if the window is."""
    if scaling not in ("density", "spectrum"):
        raise ValueError(f"scaling must be 'density' or 'spectrum', not {scaling!r}")
    window = window.astype(numpy.result_type(window, numpy.float64))
    return 1 / (fs * (window * window).sum() if scaling == "density" else window.sum() ** 2)


def _turned(result: Array, scale: Any, output: str) -> Array:
    """The window holds only the size of a complex scale."""
    if numpy.iscomplexobj(scale) and output != "magnitude":
        result *= (scale / abs(scale)).real if output == "power" else numpy.sqrt(scale / abs(scale))
    return result


def _is_one_sided(x: Array, return_onesided: bool) -> bool:
    if return_onesided and x.dtype.kind == "c":
        warn("Input data is complex, switching to return_onesided=False", stacklevel=3)
    return bool(return_onesided) and x.dtype.kind != "c"


def _extended(x: Array, lead: int, boundary: str) -> Array:
    """For the boundaries that a job lacks."""
    widths = [*[(0, 0)] * (x.ndim - 1), (lead, lead)]
    return (
        numpy.pad(x, widths, "edge") if boundary == "constant" else numpy.pad(x, widths, "reflect", reflect_type="odd")
    )


def _times(samples: int, length: int, hop: int, fs: float) -> Array:
    return numpy.arange(length / 2, samples - length / 2 + 1, hop) / float(fs)


def _with_bins_at(axis: int, result: Array) -> Array:
    return numpy.moveaxis(result, -1, axis - 1 if axis < 0 else axis)


def stft(
    x: ArrayLike,
    fs: float = 1.0,
    window: Any = "hann_periodic",
    nperseg: int | None = 256,
    noverlap: int | None = None,
    nfft: int | None = None,
    detrend: Any = False,
    return_onesided: bool = True,
    boundary: str | None = "zeros",
    padded: bool = True,
    axis: int = -1,
    scaling: str = "spectrum",
) -> tuple[Array, Array, Array]:
    """Return the frequencies, the times and the short-time spectra of `x`, as `scipy.signal.stft` does."""
    if scaling not in ("spectrum", "psd"):
        raise ValueError(f"scaling must be 'spectrum' or 'psd', not {scaling!r}")
    if boundary not in _BOUNDARIES:
        raise ValueError(f"boundary must be one of {tuple(_BOUNDARIES)}, not {boundary!r}")
    x, axis = numpy.asarray(x), int(axis)
    if x.size == 0:
        return numpy.empty(x.shape), numpy.empty(x.shape), numpy.empty(x.shape)
    x = numpy.moveaxis(x, axis, -1) if x.ndim > 1 else x
    weights = _window_for(window, None if nperseg is None else _positive(nperseg), x.shape[-1])
    length = weights.size
    n, hop = _points(nfft, length), _hop(noverlap, length)
    lead = 0 if boundary is None else length // 2
    samples = x.shape[-1] + 2 * lead
    samples += (length - samples) % hop % length if padded else 0
    scale = _scale_of(weights, "density" if scaling == "psd" else scaling, fs)
    segments = Segments(
        weights * numpy.sqrt(abs(scale)),
        hop,
        n,
        _is_one_sided(x, return_onesided),
        _detrend_of(detrend, axis),
        result_type(x),
        _BOUNDARIES[boundary],
    )
    if boundary in ("odd", "constant"):
        x = _extended(x, lead, boundary)
    times = _times(samples, length, hop, fs) - (0 if boundary is None else length / 2 / fs)
    result = _turned(segments.of(x, times.size, "spectrum"), scale, "spectrum")
    return segments.frequencies(fs), times, _with_bins_at(axis, result)


def spectrogram(
    x: ArrayLike,
    fs: float = 1.0,
    window: Any = ("tukey_periodic", 0.25),
    nperseg: int | None = None,
    noverlap: int | None = None,
    nfft: int | None = None,
    detrend: Any = "constant",
    return_onesided: bool = True,
    scaling: str = "density",
    axis: int = -1,
    mode: str = "psd",
) -> tuple[Array, Array, Array]:
    """Return the frequencies, the times and the spectrogram of `x`, as `scipy.signal.spectrogram` does."""
    if mode not in _MODES:
        raise ValueError(f"mode must be one of {_MODES}, not {mode!r}")
    x = numpy.asarray(x)
    weights = _window_for(window, nperseg, x.shape[axis])
    if x.size == 0:
        return numpy.empty(x.shape), numpy.empty(x.shape), numpy.empty(x.shape)
    x, length = numpy.moveaxis(x, axis, -1), _positive(weights.size)
    n, hop = _points(nfft, length), _hop(length // 8 if noverlap is None else noverlap, length)
    scale = _scale_of(weights, scaling, fs)
    segments = Segments(
        weights * numpy.sqrt(abs(scale)),
        hop,
        n,
        _is_one_sided(x, return_onesided),
        _detrend_of(detrend, axis),
        result_type(x),
    )
    times = _times(x.shape[-1], length, hop, fs)
    output = {"psd": "power", "magnitude": "magnitude"}.get(mode, "spectrum")
    result = _turned(segments.of(x, times.size, output, segments.doubling() if mode == "psd" else None), scale, output)
    if mode in ("angle", "phase"):
        result = numpy.angle(result) if mode == "angle" else numpy.unwrap(numpy.angle(result))
    return segments.frequencies(fs), times, _with_bins_at(axis, result)


def istft(
    Zxx: ArrayLike,
    fs: float = 1.0,
    window: Any = "hann_periodic",
    nperseg: int | None = None,
    noverlap: int | None = None,
    nfft: int | None = None,
    input_onesided: bool = True,
    boundary: bool = True,
    time_axis: int = -1,
    freq_axis: int = -2,
    scaling: str = "spectrum",
) -> tuple[Array, Array]:
    """Return the times and the signal that has the short-time spectra `Zxx`, as `scipy.signal.istft` does."""
    spectra, time_axis, freq_axis = numpy.asarray(Zxx), int(time_axis), int(freq_axis)
    if spectra.ndim < 2:
        raise ValueError(f"Zxx must have an axis of time and one of frequency, not the shape {spectra.shape}")
    if time_axis == freq_axis:
        raise ValueError(f"time_axis and freq_axis must differ, and both are {time_axis}")
    frames, bins = spectra.shape[time_axis], spectra.shape[freq_axis]
    usual = 2 * (bins - 1) if input_onesided else bins
    length = usual if nperseg is None else _positive(nperseg)
    n = _points(nfft if nfft is not None else length if input_onesided and length == usual + 1 else usual, length)
    hop = _hop(noverlap, length)
    spectra = numpy.moveaxis(spectra, (time_axis, freq_axis), (-2, -1))
    weights = named_window(window, length) if isinstance(window, (str, tuple)) else _given_window(window, length)
    if scaling not in ("spectrum", "psd"):
        raise ValueError(f"scaling must be 'spectrum' or 'psd', not {scaling!r}")
    weights = weights.astype(numpy.result_type(weights, numpy.float64))
    scale = weights.sum() if scaling == "spectrum" else numpy.sqrt(fs * (weights**2).sum())
    overlap = Overlap(weights, hop, n, bool(input_onesided), bool(boundary), scale, 1e-10)

    samples = length + (frames - 1) * hop
    if boundary:
        samples = len(range(samples)[length // 2 : -(length // 2)])
    signal = new_result((*spectra.shape[:-2], samples), overlap.signal_type(spectra))
    if not overlap.invert(spectra, signal):
        cause = "" if boundary else ", perhaps for lack of a boundary"
        warn(f"NOLA condition failed, as some samples have next to no weight in any segment{cause}", stacklevel=2)
    time_axis, freq_axis = time_axis % spectra.ndim, freq_axis % spectra.ndim
    signal = numpy.moveaxis(signal, -1, time_axis - (freq_axis < time_axis))
    times = _core.in_our_memory(numpy.arange, float(signal.shape[0]))
    return numpy.divide(times, float(fs), out=times), signal
