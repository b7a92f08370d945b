"""The frames of librosa's functions, on a compiled job."""

from __future__ import annotations

import math
from typing import Any

import numpy

from . import _core
from ._declining import warn
from ._jobs import job_for, scipys_threads
from ._librosa_errors import parameter_error
from ._steps import Numbers, Steps, readable
from ._types import Array
from ._windows import named_window

_CENTERINGS = {"constant": "zeros", "reflect": "reflect"}
_NEED_THE_WHOLE_SIGNAL = ("wrap", "maximum", "mean", "median", "minimum")


def padded_window(window: Any, length: int, n: int) -> Array:
    """Return `length` weights in the middle of `n` points."""
    if callable(window):
        weights = numpy.asarray(window(length))
    elif isinstance(window, tuple) or numpy.isscalar(window):
        weights = named_window(window, length)
    elif not isinstance(window, (numpy.ndarray, list)):
        raise parameter_error()(f"window must be a name, a tuple, a number, a function or an array, not {window!r}")
    elif len(window) != length:
        raise parameter_error()(f"the window has {len(window)} points, but win_length is {length}")
    else:
        weights = numpy.asarray(window)
    if weights.size > n:
        raise parameter_error()(f"the window has {weights.size} points, which is more than n_fft, {n}")
    if weights.ndim != 1 or weights.dtype.kind not in "biuf":
        raise TypeError("the window must be a row of real numbers")
    spare = n - weights.size
    return weights if spare == 0 else numpy.pad(weights, (spare // 2, spare - spare // 2))


def _check_audio(y: object) -> None:
    if not isinstance(y, numpy.ndarray) or y.dtype.kind != "f" or y.ndim == 0:
        raise parameter_error()("y must be a NumPy array of floating-point samples, with at least one dimension")
    if not _core.is_finite(y):
        raise parameter_error()("y is not finite everywhere")


class AudioFrames:
    """The arguments of `librosa.stft`, checked."""

    def __init__(
        self, y: Array, n_fft: int, hop_length: Any, win_length: int | None, window: Any, center: bool, pad_mode: Any
    ) -> None:
        win_length = n_fft if win_length is None else win_length
        if hop_length is not None and not (isinstance(hop_length, (int, numpy.integer)) and hop_length > 0):
            raise parameter_error()(f"hop_length must be a positive integer, not {hop_length!r}")
        _check_audio(y)
        self._window = Numbers(padded_window(window, win_length, n_fft))
        self._signal, self._n, self._hop = y, int(n_fft), int(win_length // 4 if hop_length is None else hop_length)
        self._mode: Any = pad_mode if center else None
        if self._mode in _NEED_THE_WHOLE_SIGNAL:
            raise parameter_error()(f"pad_mode={pad_mode!r} is not offered, since it depends on the whole signal")
        samples = y.shape[-1]
        too_large = f"n_fft={n_fft} is too large for input signal of {samples} samples"
        if center and n_fft > samples:
            warn(too_large, stacklevel=3)
        if samples == 0 and self._mode not in (None, "constant", "empty"):
            raise ValueError(f"an empty signal cannot be extended with pad_mode={pad_mode!r}")
        self._lead = self._n // 2 if center else 0
        if samples + 2 * self._lead < n_fft:
            raise parameter_error()(too_large)
        if self._hop == 0:
            raise parameter_error()("hop_length must be given for a window of under 4 points")
        self.count = (samples + 2 * self._lead - self._n) // self._hop + 1

    def shape(self, bins: int) -> tuple[int, ...]:
        return (*self._signal.shape[:-1], bins, self.count)

    def write(self, out: Array, output: str, bands: Numbers | None = None) -> None:
        """Fill (..., bins, frames), in its own precision."""
        working = numpy.finfo(out.dtype).dtype
        signal, center = readable(self._signal, working), _CENTERINGS.get(self._mode)
        if self._mode is not None and center is None:
            signal = self._padded(signal, self._lead)
        layout = "frames" if abs(out.strides[-2]) == out.itemsize else "bins"
        steps = Steps(
            signal.dtype,
            working,
            self._n,
            self._hop,
            self._n,
            self._window,
            center,
            output=output,
            bands=bands,
            layout=layout,
            threads=scipys_threads(),
        )
        rows = out.swapaxes(-1, -2)
        job_for(steps, signal, math.prod(rows.shape[:-1])).run(signal, rows)
        if self._last_frame_folds_back():
            last = self._padded(signal[..., -self._lead :], 0)
            job_for(steps._replace(center=None), last, 1).run(last, rows[..., -1:, :])

    def _padded(self, signal: Array, before: int) -> Array:
        padded: Array = numpy.pad(signal, [*[(0, 0)] * (signal.ndim - 1), (before, self._lead)], self._mode)
        return padded

    def _last_frame_folds_back(self) -> bool:
        """librosa reflects only the samples of the frames that pass the end, and half a frame of them is one short."""
        samples, lead, hop = self._signal.shape[-1], self._lead, self._hop
        whole_frames = (samples + lead - self._n) // hop + 1
        return (
            self._mode == "reflect"
            and whole_frames > -(-lead // hop)
            and whole_frames * hop == samples
            and self._n == 2 * lead
        )
