"""Stands in for librosa's short-time functions, which its features call."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from typing import Any

import numpy

from .. import audio
from .._arguments import working_type
from .._audio_frames import AudioFrames
from .._declining import Declined
from .._librosa_errors import parameter_error
from .._mel import mel_bank
from .._results import new_result
from .._types import Array
from .inputs import check_options, numbers, without_warnings


def _taken(function: Callable[..., Array], array: Any, /, **options: Any) -> Array:
    if type(array) is not numpy.ndarray or type(options.get("out")) not in (numpy.ndarray, type(None)):
        raise Declined("not NumPy's array, or a subclass")
    if not numbers(array).dtype.isnative:
        raise Declined("the other byte order")
    check_options(options["window"], options.get("pad_mode"))
    if getattr(sys.modules.get("librosa.core.fft"), "__FFTLIB", None) not in (None, sys.modules.get("scipy.fft")):
        raise Declined("another library is set by set_fftlib")
    try:
        return without_warnings(function, array, **options)
    except parameter_error() as error:
        raise ValueError from error


def _by_name(names: str, values: tuple[Any, ...]) -> dict[str, Any]:
    return dict(zip(names.split(), values, strict=True))


def stft(y: Any, *options: Any) -> Array:
    return _taken(audio.stft, y, **_by_name("n_fft hop_length win_length window center dtype pad_mode out", options))


def istft(spectra: Any, *options: Any) -> Array:
    return _taken(
        audio.istft, spectra, **_by_name("hop_length win_length n_fft window center dtype length out", options)
    )


def _magnitudes(y: Array, *, power: float, n_fft: int, **options: Any) -> Array:
    frames = AudioFrames(y, n_fft, **options)
    result = new_result(frames.shape(1 + n_fft // 2), y.dtype, order="F")
    frames.write(result, "power" if power == 2 else "magnitude")
    return result


def _check_spectrogram(S: Any, power: Any) -> None:
    if S is not None:
        raise Declined("the spectrogram is given")
    if type(power) not in (int, float) or power not in (1, 2):
        raise Declined("a `power` other than 1 or 2")


def _spectrogram(y: Any, S: Any, n_fft: Any, hop_length: Any, power: Any, *options: Any) -> tuple[Array, int]:
    _check_spectrogram(S, power)
    rest = _by_name("win_length window center pad_mode", options)
    return _taken(_magnitudes, y, power=power, n_fft=n_fft, hop_length=hop_length, **rest), n_fft


@functools.lru_cache(maxsize=16)
def _order_of_einsum(shape: tuple[int, ...]) -> tuple[int, ...]:
    """The axes of its result, from the outermost in memory. They differ between versions of NumPy."""
    spectra = numpy.ones((*shape[:-2], 3, shape[-1]), order="F")
    strides = numpy.einsum("...ft,mf->...mt", spectra, numpy.ones((shape[-2], 3)), optimize=True).strides
    return tuple(sorted(range(len(shape)), key=lambda axis: -strides[axis]))


def _mel_powers(y: Array, *, sr: float, n_fft: int, power: float, bands: dict[str, Any], **options: Any) -> Array:
    frames, bank = AudioFrames(y, n_fft, **options), mel_bank(sr=sr, n_fft=n_fft, **bands)
    shape = frames.shape(len(bank.bands.array))
    order = _order_of_einsum(tuple(min(count, 2) for count in shape))
    result = new_result([shape[axis] for axis in order], working_type(numpy.result_type(y, bank.dtype)))
    result = result.transpose([order.index(axis) for axis in range(len(shape))])
    frames.write(result, "power" if power == 2 else "magnitude", bank.bands)
    return result


def melspectrogram(y: Any, sr: Any, S: Any, *options: Any) -> Array:
    rest = _by_name("n_fft hop_length win_length window center pad_mode power bands", options)
    _check_spectrogram(S, rest["power"])
    if any(isinstance(rest["bands"].get(name), str) for name in ("fmin", "fmax")):
        raise Declined("a frequency as text")
    return _taken(_mel_powers, y, sr=sr, **rest)
