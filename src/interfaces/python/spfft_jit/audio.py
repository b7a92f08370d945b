"""librosa's short-time functions, each compiled as one job, and Whisper's features.

Arguments, results, warnings and exceptions are those of librosa, whose manual explains them. `ParameterError` is
librosa's own class once that has been imported. `scipy.fft.set_workers` is obeyed.
"""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

import numpy

from ._arguments import working_type
from ._audio_frames import AudioFrames, padded_window
from ._jobs import job_for, scipys_threads
from ._library import MAX_LENGTH
from ._librosa_errors import parameter_error
from ._mel import mel_bank
from ._overlap import Overlap
from ._recipes import COMPLEX_TYPES, REAL_TYPES
from ._results import new_result
from ._steps import MAX_HOP, Numbers, Steps, can_write_to, count_within, readable
from ._types import Array
from ._windows import named_window

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

__all__ = ["istft", "log_mel", "melspectrogram", "stft"]

_SINGLE, _DOUBLE = numpy.dtype(numpy.float32), numpy.dtype(numpy.float64)


def __getattr__(name: str) -> type[Exception]:
    if name != "ParameterError":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return parameter_error()


def _precision_of(y: Array) -> numpy.dtype[Any]:
    return _DOUBLE if y.dtype == _DOUBLE else _SINGLE


def stft(
    y: Array,
    *,
    n_fft: int = 2048,
    hop_length: int | None = None,
    win_length: int | None = None,
    window: Any = "hann",
    center: bool = True,
    dtype: DTypeLike | None = None,
    pad_mode: Any = "constant",
    out: Array | None = None,
) -> Array:
    """Return the short-time spectra of `y`, with the shape (..., bins, frames), as `librosa.stft` does."""
    frames = AudioFrames(y, n_fft, hop_length, win_length, window, center, pad_mode)
    shape = frames.shape(1 + n_fft // 2)
    if out is None:
        out = new_result(shape, COMPLEX_TYPES[_precision_of(y).char] if dtype is None else dtype, order="F")
    elif out.shape[:-1] != shape[:-1] or out.shape[-1] < shape[-1] or out.dtype.kind != "c":
        raise parameter_error()(f"out must be complex, of the shape {shape} or longer, not {out.dtype} of {out.shape}")
    elif out.shape != shape:
        out = out[..., : shape[-1]]
    own_type = COMPLEX_TYPES[working_type(out.dtype).char]
    result = out if can_write_to(out, own_type, y) else new_result(shape, own_type, order="F")
    frames.write(result, "spectrum")
    if result is not out:
        out[...] = result
    return out


def istft(
    stft_matrix: Array,
    *,
    hop_length: int | None = None,
    win_length: int | None = None,
    n_fft: int | None = None,
    window: Any = "hann",
    center: bool = True,
    dtype: DTypeLike | None = None,
    length: int | None = None,
    out: Array | None = None,
) -> Array:
    """Return the signal that has the spectra (..., bins, frames), as `librosa.istft` does."""
    n = 2 * (stft_matrix.shape[-2] - 1) if n_fft is None else n_fft
    win_length = n if win_length is None else win_length
    hop = operator.index(win_length // 4 if hop_length is None else hop_length)
    weights = padded_window(window, win_length, n)
    if hop < 1:
        raise parameter_error()(f"hop_length must be a positive integer, not {hop}")
    if dtype is None:
        dtype = (
            stft_matrix.dtype
            if stft_matrix.dtype.kind == "f"
            else _DOUBLE
            if stft_matrix.dtype.char == "D"
            else _SINGLE
        )
    samples = length or n + hop * (stft_matrix.shape[-1] - 1) - (2 * (n // 2) if center else 0)
    shape = (*stft_matrix.shape[:-2], samples)
    if out is None:
        out = new_result(shape, dtype)
    elif out.shape != shape:
        raise parameter_error()(f"out must have the shape {shape}, not {out.shape}")
    overlap = Overlap(
        weights,
        hop,
        operator.index(n),
        True,
        bool(center),
        1,
        float(numpy.finfo(REAL_TYPES[working_type(numpy.dtype(dtype)).char]).tiny),
    )
    own_type = overlap.signal_type(stft_matrix)
    result = out if can_write_to(out, own_type, stft_matrix) else new_result(shape, own_type)
    overlap.invert(stft_matrix.swapaxes(-1, -2), result)
    if result is not out:
        out[...] = result
    return out


def melspectrogram(
    *,
    y: Array | None = None,
    sr: float = 22050,
    S: Array | None = None,
    n_fft: int = 2048,
    hop_length: int = 512,
    win_length: int | None = None,
    window: Any = "hann",
    center: bool = True,
    pad_mode: Any = "constant",
    power: float = 2.0,
    **kwargs: Any,
) -> Array:
    """Return the mel spectrogram (..., bands, frames) of `y`, or of `S`, as `librosa.feature.melspectrogram` does.

    The other keywords describe the bands: `n_mels`, `fmin`, `fmax`, `htk`, `norm` and `dtype`.
    """
    if S is not None:
        is_known = n_fft is not None and n_fft // 2 + 1 == S.shape[-2]
        bank = mel_bank(sr=sr, n_fft=n_fft if is_known else 2 * (S.shape[-2] - 1), **kwargs)
        return numpy.asarray(bank.bands.array.astype(bank.dtype) @ S)
    if y is None or n_fft is None:
        raise parameter_error()("give a spectrogram S, or both a signal y and n_fft")
    frames = AudioFrames(y, n_fft, hop_length, win_length, window, center, pad_mode)
    bank = mel_bank(sr=sr, n_fft=n_fft, **kwargs)
    dtype = working_type(numpy.result_type(_precision_of(y), bank.dtype))
    if power in (1, 2) and len(bank.bands.array) != 0:
        result = new_result(frames.shape(len(bank.bands.array)), dtype)
        frames.write(result, "power" if power == 2 else "magnitude", bank.bands)
        return result
    magnitudes = new_result(frames.shape(1 + n_fft // 2), _precision_of(y), order="F")
    frames.write(magnitudes, "magnitude")
    return numpy.asarray(bank.bands.array.astype(bank.dtype) @ magnitudes**power)


def log_mel(y: ArrayLike, *, sr: float = 16000, n_fft: int = 400, hop_length: int = 160, n_mels: int = 80) -> Array:
    """Return Whisper's features of the last axis of `y`: float32 of the shape (..., n_mels, samples // hop_length).

    The samples are int16, or floats from -1 to 1. The result is (log10(p) + 4) / 4, for the mel powers p of frames that
    are centred in a reflection, under Hann's window. Powers count as at least 1e-10, and as at least 1e-8 of their
    signal's largest. Nothing is resampled, and nothing is padded to 30 seconds. Whisper's large-v3 takes `n_mels=128`.
    """
    signal = numpy.asarray(y)
    is_integer = signal.dtype.kind == "i" and signal.itemsize == 2
    if signal.ndim == 0 or not (is_integer or signal.dtype.kind == "f"):
        raise ValueError(f"y must be an array of int16 or of floats, not {signal.dtype} of the shape {signal.shape}")
    n, hop = count_within(n_fft, "n_fft", 1, MAX_LENGTH), count_within(hop_length, "hop_length", 1, MAX_HOP)
    bank = mel_bank(sr=sr, n_fft=n, n_mels=count_within(n_mels, "n_mels", 1, 2**16))
    signal = readable(signal, _SINGLE)
    # (log10(p) + 4) / 4 is a quarter of the logarithm of 10000 p, and so of a signal that is 100 times as large.
    steps = Steps(
        signal.dtype,
        _SINGLE,
        n,
        hop,
        n,
        Numbers(named_window("hann", n)),
        center="reflect",
        gain=100 / 32768 if is_integer else 100,
        output="power",
        bands=bank.bands,
        log="log10",
        floor=1e-6,
        log_gain=0.25,
        layout="bins",
        threads=scipys_threads(),
    )
    result = new_result((*signal.shape[:-1], n_mels, signal.shape[-1] // hop), _SINGLE)
    if result.size != 0:
        job_for(steps, signal, result.size // n_mels).run(signal, result.swapaxes(-1, -2))
        numpy.maximum(result, result.max(axis=(-2, -1), keepdims=True) - 2, out=result)
    return result
