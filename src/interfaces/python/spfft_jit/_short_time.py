from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, Literal

import numpy

from . import _core
from ._arguments import thread_count, working_type
from ._library import MAX_LENGTH, effort_flags
from ._recipes import COMPLEX_TYPES, check_out, layout_of_out
from ._results import new_result
from ._steps import (
    CENTERINGS,
    LAYOUTS,
    LOGARITHMS,
    MAX_HOP,
    OUTPUTS,
    SAMPLES,
    Numbers,
    Steps,
    can_write_to,
    count_within,
    is_stored_as,
    new_job,
    window_of,
)
from ._types import Array, Effort

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

_MAX_COUNT = 2**46
_PLAIN_OPTIONS = ("offset", "gain", "center", "remove_mean", "bins", "output", "log", "floor", "layout", "piece")


def _for_each_bin(values: ArrayLike | None, name: str, rank: int, bins: int) -> Numbers | None:
    if values is None:
        return None
    array = numpy.asarray(values)
    if array.ndim != rank or array.shape[-1] != bins or array.size == 0 or array.dtype.kind not in "biuf":
        wanted = f"({bins},)" if rank == 1 else f"(bands, {bins})"
        raise ValueError(f"{name} must be reals of the shape {wanted}, not {array.dtype} of {array.shape}")
    return Numbers(array)


def _types_of(dtype: DTypeLike, precision: DTypeLike | None, iq: bool) -> tuple[numpy.dtype[Any], numpy.dtype[Any]]:
    """Return those of a sample as it is stored, and as it is transformed."""
    sample = numpy.dtype(dtype)
    if sample not in SAMPLES:
        raise ValueError(f"dtype must be one of {', '.join(map(str, SAMPLES))}, not {sample}")
    if iq and sample.kind == "c":
        raise ValueError(f"iq is for pairs of reals, so it cannot go with a dtype of {sample}")
    real = numpy.finfo(numpy.result_type(sample, numpy.float32)).dtype if precision is None else numpy.dtype(precision)
    if real not in (numpy.float32, numpy.float64):
        raise ValueError(f"precision must be float32 or float64, not {real}")
    return sample, COMPLEX_TYPES[real.char] if iq or sample.kind == "c" else real


class ShortTime:
    """A short-time transform, compiled once for signals of any length, whole or live.

    >>> stft = ShortTime(numpy.hanning(512), hop=128, center="zeros")
    >>> spectra = stft(numpy.ones(4096))  # frames by bins
    >>> stft.inverse(spectra, 4096).shape
    (4096,)

    The options apply in the order below. Threads may share one object for whole signals, and take turns with a live
    signal. A copy has no live signal yet.

    Parameters
    ----------
    window : array_like
        Multiplies each frame. A frame is as long as the window.
    hop : int
        The samples from one frame to the next.
    n : int, optional
        The length of the transform, to which zeros pad a frame.
    dtype : dtype, optional
        The type of the samples, by default that of the window.
    iq : bool, optional
        The samples are pairs of I and Q, in turn along the axis.
    offset, gain : float, optional
        A sample stands for `(stored - offset) * gain`.
    precision : {float32, float64}, optional
        The type to compute in, by default the smaller one that holds a sample.
    center : {"zeros", "reflect"}, optional
        Extends the signal by half a frame at each end.
    remove_mean : bool, optional
        Subtracts each frame's mean, before the window.
    bins : int, optional
        Keeps only the first so many bins.
    output : {"spectrum", "magnitude", "power"}, optional
        What is kept of each bin. Nothing is scaled.
    weights : array_like, optional
        A real for each bin, which multiplies it.
    bands : array_like, optional
        A matrix with a row for each band, such as a mel bank. Its zeros cost no time.
    log : {"ln", "log10", "db"}, optional
        Takes that logarithm of the result.
    floor : float, optional
        Smaller values get the logarithm of this one.
    layout : {"frames", "bins", "mean"}, optional
        The result has the shape (..., frames, bins), (..., bins, frames) or (..., bins). The mean over frames is taken
        before the logarithm.
    piece : int, optional
        A hint: the usual number of samples in a call, by default one hop. 0 says that signals are long, which makes
        the bands of short frames faster on long signals, and slower for a single frame.
    workers : int, optional
        The most threads to use.
    planning : str, optional
        See `set_planning`.
    """

    def __init__(
        self,
        window: ArrayLike,
        hop: int,
        n: int | None = None,
        *,
        dtype: DTypeLike | None = None,
        iq: bool = False,
        offset: float = 0,
        gain: float = 1,
        precision: DTypeLike | None = None,
        center: Literal["zeros", "reflect"] | None = None,
        remove_mean: bool = False,
        bins: int | None = None,
        output: Literal["spectrum", "magnitude", "power"] = "spectrum",
        weights: ArrayLike | None = None,
        bands: ArrayLike | None = None,
        log: Literal["ln", "log10", "db"] | None = None,
        floor: float = 0,
        layout: Literal["frames", "bins", "mean"] = "frames",
        piece: int | None = None,
        workers: int | None = None,
        planning: Effort = "estimate",
    ) -> None:
        for name, value, choices in (
            ("center", center, CENTERINGS),
            ("output", output, OUTPUTS),
            ("log", log, LOGARITHMS),
            ("layout", layout, LAYOUTS),
        ):
            if value not in choices:
                raise ValueError(f"{name} must be one of {choices}, not {value!r}")
        for name, is_set in (("bands", bands is not None), ("log", log is not None), ("layout", layout == "mean")):
            if is_set and output == "spectrum":
                raise ValueError(f"this `{name}` needs an `output` of 'magnitude' or 'power', not the complex spectrum")
        if floor != 0 and log is None:
            raise ValueError("`floor` needs a `log`")
        if gain == 0:
            raise ValueError("gain must not be 0")
        window = window_of(window)
        self.dtype, working = _types_of(working_type(window.dtype) if dtype is None else dtype, precision, iq)
        n = count_within(window.size if n is None else n, "n", window.size, MAX_LENGTH)
        most_bins = n // 2 + 1 if working.kind == "f" else n
        bins = most_bins if bins is None else count_within(bins, "bins", 1, most_bins)
        steps = Steps(
            self.dtype,
            working,
            window.size,
            count_within(hop, "hop", 1, MAX_HOP),
            n,
            Numbers(window),
            center=center,
            remove_mean=bool(remove_mean),
            offset=float(offset),
            gain=float(gain),
            bins=bins,
            output=output,
            weights=_for_each_bin(weights, "weights", 1, bins),
            bands=_for_each_bin(bands, "bands", 2, bins),
            log=log,
            floor=float(floor),
            layout=layout,
            piece=count_within(hop if piece is None else piece, "piece", 0, _MAX_COUNT),
            threads=thread_count(workers),
        )
        self._steps, self._planning = steps, planning
        self._items = 2 if iq else 1
        self._forward = new_job(steps, effort_flags(planning))
        self._jobs_back: list[_core.ShortTime] = []

    def __reduce__(self) -> tuple[object, ...]:
        steps = self._steps
        assert steps.window is not None
        options = {name: getattr(steps, name) for name in _PLAIN_OPTIONS}
        options |= {name: getattr(getattr(steps, name), "array", None) for name in ("weights", "bands")}
        options |= {
            "dtype": steps.sample.name,
            "iq": self._items == 2,
            "precision": numpy.finfo(steps.working).dtype.name,
        }
        options |= {"workers": steps.threads, "planning": self._planning}
        return functools.partial(type(self), **options), (steps.window.array, steps.hop, steps.n)

    @property
    def _backward(self) -> _core.ShortTime:
        # If two threads both make one, both use the first.
        if not self._jobs_back:
            steps = self._steps
            for name in ("output", "remove_mean", "weights"):
                if getattr(steps, name) != Steps._field_defaults[name]:
                    raise ValueError(f"only plain spectra can be inverted, and this `{name}` changes them")
            self._jobs_back.append(new_job(steps._replace(is_inverse=True), effort_flags(self._planning)))
        return self._jobs_back[0]

    def _samples(self, x: ArrayLike) -> Array:
        samples = numpy.asarray(x)
        if samples.ndim == 0:
            raise ValueError("x must have at least one dimension")
        if is_stored_as(samples, self.dtype):
            return samples
        # A list has no precision of its own.
        if (
            not numpy.can_cast(
                samples.dtype, self.dtype, "same_kind" if isinstance(x, list) and self.dtype.kind in "fc" else "safe"
            )
            and samples.size != 0
        ):
            raise TypeError(
                f"x is {samples.dtype}, which {self.dtype} cannot hold: convert it, or pass its type as `dtype=`"
            )
        return samples.astype(self.dtype)

    def _pairs(self, samples: Array) -> Array:
        """Of pairs, the job is shown the first parts."""
        if self._items == 1:
            return samples
        if samples.shape[-1] % 2 != 0:
            raise ValueError(f"under iq, x must hold whole pairs, not {samples.shape[-1]} numbers")
        return (samples if samples.strides[-1] == samples.itemsize else samples.copy())[..., ::2]

    def _spectra(self, given: ArrayLike) -> Array:
        spectra, dtype = numpy.asarray(given), self._steps.bin_type
        if spectra.ndim < 2 or self._by_frames(spectra).shape[-1] != self.bins:
            wanted = f"{self.bins}, frames" if self._steps.layout == "bins" else f"frames, {self.bins}"
            raise ValueError(f"spectra must have the shape (..., {wanted}), not {spectra.shape}")
        return spectra if is_stored_as(spectra, dtype) else spectra.astype(dtype, casting="same_kind")

    def _by_frames(self, result: Array) -> Array:
        layout = self._steps.layout
        return result if layout == "frames" else result.swapaxes(-1, -2) if layout == "bins" else result[..., None, :]

    def __call__(self, x: ArrayLike, out: Array | None = None, *, axis: int = -1) -> Array:
        """Return the result of whole signals, which run along `axis`; in `out`, if that is given."""
        samples = self._samples(x)
        samples = self._pairs(samples if axis == -1 else numpy.moveaxis(samples, axis, -1))
        frames, dtype = self._forward.run_count(samples.shape[-1]), self._steps.bin_type
        own_axes = {"frames": (frames, self.bins), "bins": (self.bins, frames), "mean": (self.bins,)}
        shape = (*samples.shape[:-1], *own_axes[self._steps.layout])
        if (layout := layout_of_out(out)) is not None:
            check_out(layout, shape, dtype)
        result = out if out is not None and can_write_to(out, dtype, samples) else new_result(shape, dtype)
        self._forward.run(samples, self._by_frames(result))
        if out is None or out is result:
            return result
        out[...] = result
        return out

    def inverse(self, spectra: ArrayLike, length: int | None = None) -> Array:
        """Return the signals that are closest to having these spectra, with `length` samples if that is given.

        A window and hop that leave some sample with no weight are a ValueError. Integers are rounded and clipped.
        """
        job, frames = self._backward, self._by_frames(self._spectra(spectra))
        count = job.run_count(frames.shape[-2]) if length is None else count_within(length, "length", 0, _MAX_COUNT)
        signal = new_result((*frames.shape[:-2], count * self._items), self.dtype)
        job.run(self._pairs(signal), frames)
        return signal

    def push(self, x: ArrayLike) -> Array:
        """Take in the next samples of a live signal, and return the frames that they complete: none, for a mean."""
        if (frames := self._forward.push(x)) is not None:
            return frames
        samples = self._samples(x)
        self._pairs(samples)
        if (frames := self._forward.push(numpy.ascontiguousarray(samples))) is None:
            raise ValueError(f"a live signal has one dimension, not {samples.ndim}: give each channel a copy")
        return frames

    def finish(self) -> Array:
        """End the live signal, and return its last frames, or its mean. The next push starts another."""
        if self._steps.layout != "mean":
            return self._forward.finish(None)
        mean: Array = self._forward.finish(1)[0]
        return mean

    def push_spectra(self, spectra: ArrayLike) -> Array:
        """Take in the next frames of a live inverse, and return the samples that they complete."""
        if (samples := self._backward.push(spectra)) is not None:
            return samples
        if (samples := self._backward.push(numpy.ascontiguousarray(self._spectra(spectra)))) is None:
            raise ValueError("a live signal's spectra have two dimensions: give each channel a copy")
        return samples

    def finish_spectra(self, length: int | None = None) -> Array:
        """End the live inverse, and return its last samples: `length` of them, if that is given."""
        return self._backward.finish(None if length is None else count_within(length, "length", 0, _MAX_COUNT))

    def reset(self) -> None:
        """Forget the live signal, both ways."""
        for job in (self._forward, *self._jobs_back):
            job.finish(0)

    @property
    def bins(self) -> int:
        """The bins, or bands, of one frame."""
        return self._forward.bins

    @property
    def description(self) -> str:
        """Its steps, and the plan of a frame."""
        return self._forward.description

    def __repr__(self) -> str:
        return f"<spfft_jit.ShortTime {self.description}>"
