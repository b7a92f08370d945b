"""The inverse as SciPy and librosa have it: no window is refused, and a sample of too little weight is undivided."""

from __future__ import annotations

from typing import NamedTuple

import numpy

from ._arguments import working_type
from ._fourier import ifft, irfft
from ._jobs import job_for, scipys_threads
from ._recipes import COMPLEX_TYPES, REAL_TYPES
from ._steps import Numbers, Steps, is_stored_as
from ._types import Array

_LEAST_WEIGHT = 2e-10  # of the largest. The job refuses half of that


def _added(frames: Array, hop: int) -> Array:
    """Return the sum of (..., frames, length), with each frame a hop after the last."""
    *others, count, length = frames.shape
    pieces = -(-length // hop)
    total = numpy.zeros((*others, count + pieces, hop), frames.dtype)
    for piece in range(pieces):
        part = frames[..., piece * hop : (piece + 1) * hop]
        total[..., piece : piece + count, : part.shape[-1]] += part
    return total.reshape(*others, -1)[..., : max((count - 1) * hop + length, 0)]


class Overlap(NamedTuple):
    window: Array
    hop: int
    n: int
    is_real: bool
    is_centered: bool
    scale: float
    least_weight: float

    def signal_type(self, spectra: Array) -> numpy.dtype[numpy.generic]:
        return (REAL_TYPES if self.is_real else COMPLEX_TYPES)[working_type(spectra.dtype).char]

    def invert(self, spectra: Array, out: Array) -> bool:
        """Fill `out` from (..., frames, bins), and return whether each sample that a frame reaches had weight."""
        spectra = spectra[..., : self.n // 2 + 1 if self.is_real else self.n]
        if not self._suits_job(spectra):
            return self._invert_in_steps(spectra, out)
        bin_type = COMPLEX_TYPES[out.dtype.char]
        spectra = spectra if is_stored_as(spectra, bin_type) else spectra.astype(bin_type)
        steps = Steps(
            out.dtype,
            out.dtype,
            self.window.size,
            self.hop,
            self.n,
            Numbers(self.window),
            center="zeros" if self.is_centered else None,
            gain=1 / float(self.scale),
            bins=spectra.shape[-1],
            layout="frames" if spectra.strides[-1] == spectra.itemsize else "bins",
            is_inverse=True,
            threads=scipys_threads(),
        )
        job_for(steps, out, spectra.size // spectra.shape[-1]).run(out, spectra)
        places, weights = self._light_samples(spectra.shape[-2], out.shape[-1])
        out[..., places] *= weights
        return places.size == 0

    @property
    def _lead(self) -> int:
        return self.window.size // 2 if self.is_centered else 0

    def _weights(self, frames: int) -> Array:
        squares = self.window.astype(numpy.result_type(self.window, numpy.float64)) ** 2
        return _added(numpy.broadcast_to(squares, (frames, squares.size)), self.hop)

    def _suits_job(self, spectra: Array) -> bool:
        if (
            spectra.size == 0
            or self.window.dtype.kind == "c"
            or self.hop > self.window.size
            or not 1e-30 < abs(self.scale) < 1e30
        ):
            return False
        squares = numpy.zeros(-(-self.window.size // self.hop) * self.hop)
        squares[: self.window.size] = self.window.astype(numpy.float64) ** 2
        return bool(
            squares.reshape(-1, self.hop).sum(axis=0).min() > max(_LEAST_WEIGHT * squares.max(), self.least_weight)
        )

    def _light_samples(self, frames: int, samples: int) -> tuple[Array, Array]:
        """Return the places and weights of those with too little. They are at the ends, which a few frames show."""
        if self.window.size * 1e-30 > self.least_weight:
            return numpy.empty(0, numpy.intp), numpy.empty(0)  # the job has made such samples 0
        few = min(frames, 2 * -(-self.window.size // self.hop))
        weights = self._weights(few)
        light = numpy.flatnonzero(weights <= self.least_weight)
        places = light + numpy.where(light >= self.window.size, (frames - few) * self.hop, 0) - self._lead
        is_kept = (places >= 0) & (places < samples)
        return places[is_kept], weights[light[is_kept]]

    def _invert_in_steps(self, spectra: Array, out: Array) -> bool:
        frames = (irfft if self.is_real else ifft)(spectra, self.n)[..., : self.window.size]
        kept = slice(self._lead, self._lead + out.shape[-1])
        weights = self._weights(spectra.shape[-2])[kept]
        has_weight = weights > self.least_weight
        signal = _added(frames * (self.window * self.scale), self.hop)[..., kept] / numpy.where(has_weight, weights, 1)
        out[..., : weights.size], out[..., weights.size :] = signal, 0
        return bool(has_weight.all())
