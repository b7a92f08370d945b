"""Stands in for the methods of `scipy.signal.ShortTimeFFT`. Its results are in double precision."""

from __future__ import annotations

from typing import Any

import numpy

from .._declining import Declined
from .._fourier import ifft, irfft
from .._jobs import job_for, scipys_threads
from .._results import new_result
from .._steps import Numbers, Steps, readable
from .._types import Array
from .inputs import finite_numbers, numbers

_PADDINGS: dict[str, dict[str, Any]] = {
    "zeros": {"mode": "constant"},
    "edge": {"mode": "edge"},
    "even": {"mode": "reflect"},
    "odd": {"mode": "reflect", "reflect_type": "odd"},
}
_BLOCK_POINTS = 2**14  # of the frames that go back at a time, in the cache


def _check(self: Any) -> None:
    if not type(self).__module__.startswith("scipy.signal") or {"_fft_func", "_ifft_func"} & vars(self).keys():
        raise Declined("a subclass of ShortTimeFFT")
    if self.win.dtype.kind == "c" or self.win.dtype.char == "g":
        raise Declined("a complex window, or long double")


def _shift(self: Any) -> int:
    """Of each frame, to the left."""
    return 0 if self.phase_shift is None else int((self.phase_shift + self.m_num_mid) % self.m_num)


def _doubling(self: Any) -> Array:
    weights = numpy.ones(self.f_pts)
    if self.fft_mode == "onesided2X":
        weights[1 : (self.mfft + 1) // 2] = numpy.sqrt(2) if self.scaling == "psd" else 2
    return weights


def _padded(self: Any, x: Array, start: int, frames: int, padding: str) -> Array:
    """SciPy takes a hop more than the frames need, which a reflection may show."""
    end, samples = start + frames * self.hop + self.m_num, x.shape[-1]
    if start >= samples or end <= 0:
        raise Declined("frames beyond the signal")
    before, after, inside = max(-start, 0), max(end - samples, 0), x[..., max(start, 0) : end]
    if padding == "zeros" and before == 0:
        return inside  # the job goes on with zeros
    padded: Array = numpy.pad(inside, [*[(0, 0)] * (x.ndim - 1), (before, after)], **_PADDINGS[padding])
    return padded


def _frames(self: Any, output: str, given: Any, detr: Any, p0: Any, p1: Any, k_offset: Any, *rest: Any) -> Array:
    _check(self)
    (padding, axis), x = rest, finite_numbers(given)
    if detr not in (None, "constant"):
        raise Declined("a `detr` other than 'constant'")
    if (x.dtype.kind == "c" and self.onesided_fft) or x.dtype.kind == "b":
        raise TypeError("the samples do not suit the mode")
    x = numpy.moveaxis(x, axis, -1)
    first, end = self.p_range(x.shape[-1], p0, p1)
    working = numpy.dtype(numpy.float64 if self.onesided_fft else numpy.complex128)
    x = _padded(self, x, first * self.hop - self.m_num_mid + k_offset, end - first, padding)
    x = readable(x, working) if self.onesided_fft or x.dtype.kind == "c" else x.astype(working)

    # A shift turns the phase of each bin. By half of the points, that is a sign.
    n, bins, shift = int(self.mfft), numpy.arange(self.f_pts), _shift(self) if output == "spectrum" else 0
    weights = _doubling(self) ** (2 if output == "power" else 1)
    if 2 * shift == n:
        weights[1::2], shift = -weights[1::2], 0
    steps = Steps(
        x.dtype,
        working,
        int(self.m_num),
        int(self.hop),
        n,
        Numbers(self.win),
        remove_mean=detr is not None,
        output=output,
        weights=Numbers(weights) if (weights != 1).any() else None,
        layout="bins",
        threads=scipys_threads(),
    )
    result = new_result((*x.shape[:-1], bins.size, end - first), steps.bin_type)
    job_for(steps, x, result.size // bins.size).run(x, result.swapaxes(-1, -2))
    if shift:
        result *= numpy.exp(2j * numpy.pi / n * (bins * shift % n))[:, None]
    if self.fft_mode == "centered":
        result = numpy.roll(result, n // 2, axis=-2)
    return result if x.ndim == 1 else numpy.moveaxis(result, -2, axis if axis >= 0 else axis - 1)


def stft_detrend(self: Any, x: Any, *options: Any) -> Array:
    if type(x) is not numpy.ndarray:
        raise Declined("not NumPy's array")
    return _frames(self, "spectrum", x, *options)


def spectrogram(self: Any, x: Any, y: Any, *options: Any) -> Array:
    if type(x) is not numpy.ndarray or not (y is None or y is x):
        raise Declined("two signals, or not NumPy's array")
    return _frames(self, "power", x, *options)


def istft(self: Any, given: Any, k0: Any, k1: Any, f_axis: Any, t_axis: Any) -> Array:
    _check(self)
    if type(given) is not numpy.ndarray or k0 != 0:
        raise Declined("a `k0`, or not NumPy's array")
    spectra = numpy.moveaxis(numbers(given), (t_axis, f_axis), (-2, -1))
    (*others, frames, bins), n, length, hop = spectra.shape, int(self.mfft), int(self.m_num), int(self.hop)
    shortest, lead = length - self.m_num_mid, self.m_num_mid - self.p_min * hop
    longest = (frames - 1) * hop + length - lead
    samples = longest if k1 is None else k1
    if bins != self.f_pts or frames < self.p_num(shortest) or not shortest <= samples <= longest:
        raise ValueError("the spectra do not suit the transform")
    frames = min(frames, self.p_max(samples) - self.p_min)

    # Each piece of a frame is a hop long, and takes its points from where the shift has left them.
    pieces, shift, dual = -(-length // hop), _shift(self), self.dual_win
    total = numpy.zeros(
        (*others, frames + pieces, hop), numpy.result_type(dual, float if self.onesided_fft else complex)
    )
    cuts = sorted({*range(0, length, hop), shift, length})
    step = max(_BLOCK_POINTS // (n * (spectra.size // (spectra.shape[-2] * bins))), 8)
    for first in range(0, frames, step):
        block = spectra[..., first : min(first + step, frames), :]
        if self.fft_mode == "onesided2X":
            block = block / _doubling(self).astype(block.real.dtype if block.dtype.kind in "fc" else float)
        elif self.fft_mode == "centered":
            block = numpy.roll(block, -(n // 2), axis=-1)
        signals = (irfft if self.onesided_fft else ifft)(block, n)
        for start, end in zip(cuts, cuts[1:], strict=False):
            (piece, place), source = divmod(start, hop), (start - shift) % n
            rows = slice(first + piece, first + piece + block.shape[-2])
            total[..., rows, place : place + end - start] += (
                signals[..., source : source + end - start] * dual[start:end]
            )
    signal = total.reshape(*others, -1)[..., lead : lead + samples]
    if signal.ndim == 1:
        return signal
    f_axis, t_axis = f_axis % given.ndim, t_axis % given.ndim
    return numpy.moveaxis(signal, -1, f_axis if f_axis < signal.ndim else t_axis)
