"""The steps of a short-time transform as a value, which is the key to its compiled job."""

from __future__ import annotations

import functools
import operator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy

from . import _core
from ._arguments import Layout
from ._library import BACKWARD, DOUBLE, REAL, traced
from ._recipes import COMPLEX_TYPES, REAL_TYPES
from ._types import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

MAX_HOP = 2**40

# In the order of spfft.h's enumerations.
OUTPUTS = ("spectrum", "magnitude", "power")
CENTERINGS = (None, "zeros", "reflect")
LOGARITHMS = (None, "ln", "log10", "db")
LAYOUTS = ("frames", "bins", "mean")
SAMPLES: dict[numpy.dtype[Any], int] = {
    numpy.dtype(name): number for name, number in dict(i1=1, u1=2, i2=3, i4=4, f4=5, c8=5, f8=6, c16=6).items()
}


class Numbers:
    """A copy of an array of reals, which can be hashed."""

    def __init__(self, values: ArrayLike) -> None:
        given = numpy.asarray(values)
        dtype = numpy.float32 if given.dtype == numpy.float32 else numpy.float64
        self._bytes = given.astype(dtype, copy=False).tobytes()
        self.array: Array = numpy.frombuffer(self._bytes, dtype).reshape(given.shape)

    def __hash__(self) -> int:
        return hash(self._bytes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Numbers) and (self.array.shape, self._bytes) == (other.array.shape, other._bytes)


class Steps(NamedTuple):
    """The fields of spfft_stft_descriptor."""

    sample: numpy.dtype[Any]  # as it is stored
    working: numpy.dtype[Any]  # as it is transformed
    length: int
    hop: int
    n: int
    window: Numbers | None
    center: str | None = None
    remove_mean: bool = False
    offset: float = 0
    gain: float = 1
    bins: int = 0
    output: str = "spectrum"
    weights: Numbers | None = None
    bands: Numbers | None = None
    log: str | None = None
    floor: float = 0
    log_gain: float = 0
    layout: str = "frames"
    piece: int = 0
    is_inverse: bool = False
    stride: int = 1
    threads: int = 1

    @property
    def bin_type(self) -> numpy.dtype[Any]:
        return (COMPLEX_TYPES if self.output == "spectrum" else REAL_TYPES)[self.working.char]


def new_job(steps: Steps, effort: int) -> _core.ShortTime:
    def reals(numbers: Numbers | None) -> Array | None:
        return None if numbers is None else numpy.require(numbers.array, REAL_TYPES[steps.working.char], ["C", "A"])

    flags = (REAL if steps.working.kind == "f" else 0) | (DOUBLE if steps.working.char in "dD" else 0)
    fields = steps._asdict() | {
        "flags": effort | flags | (BACKWARD if steps.is_inverse else 0),
        "sample": SAMPLES[steps.sample],
        "centering": CENTERINGS.index(steps.center),
        "detrend": int(steps.remove_mean),
        "window": reals(steps.window),
        "bin_count": steps.bins,
        "output": OUTPUTS.index(steps.output),
        "weights": reals(steps.weights),
        "band_count": 0 if steps.bands is None else len(steps.bands.array),
        "bands": reals(steps.bands),
        "logarithm": LOGARITHMS.index(steps.log),
        "layout": LAYOUTS.index(steps.layout),
    }
    return traced(_core.ShortTime, steps.sample.num, fields)


kept_job = functools.lru_cache(maxsize=16)(new_job)


def readable(signal: Array, working: numpy.dtype[Any]) -> Array:
    """Return the signal itself if the library can read it where it lies, and otherwise a copy that it can."""
    return signal if is_stored_as(signal, signal.dtype) and signal.dtype in SAMPLES else signal.astype(working)


def is_stored_as(array: Array, dtype: numpy.dtype[Any]) -> bool:
    return Layout.of(array).is_usable_as(dtype)


def can_write_to(out: Array, dtype: numpy.dtype[Any], source: Array) -> bool:
    """Whether a job that reads `source` can write its result straight to `out`."""
    layout = Layout.of(out)
    return (
        layout.is_usable_as(dtype)
        and layout.is_writable
        and not (layout.has_overlap() or numpy.may_share_memory(out, source))
    )


def count_within(value: int, name: str, least: int, most: int) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(value)


def window_of(window: ArrayLike) -> Array:
    if isinstance(window, (str, bytes)) or (isinstance(window, tuple) and window and isinstance(window[0], str)):
        raise ValueError(f"window must hold the weights, not a name: pass scipy.signal.get_window({window!r}, length)")
    weights = numpy.asarray(window)
    if weights.ndim != 1 or weights.size == 0 or weights.dtype.kind not in "biuf":
        raise ValueError("window must be a row of at least one real number")
    return weights
