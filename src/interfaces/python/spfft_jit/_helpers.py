"""Fast lengths, frequencies and shifts."""

from __future__ import annotations

import functools
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, cast

import numpy

from ._types import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@functools.lru_cache(maxsize=4)
def _odd_parts(bits: int, real: bool) -> list[int]:
    """SciPy's fast lengths are fast here too, and a program gets the same shapes from either."""
    products = [1]
    for prime in (3, 5) if real else (3, 5, 7, 11):
        for product in products:
            if (product * prime).bit_length() <= bits:
                products.append(product * prime)
    return products


def _length(target: SupportsIndex) -> int:
    length = operator.index(target)
    if length < 0:
        raise ValueError("Target length must be positive")
    if length > 2**64 // 11:
        raise ValueError(f"Target length is too large to perform an FFT: {length}")
    return length


@functools.lru_cache(typed=True)
def next_fast_len(target: SupportsIndex, real: bool = False) -> int:
    """Return the least length from `target` on with no prime factor above 11, or above 5 for `real` data."""
    length = _length(target)
    parts = _odd_parts(length.bit_length() + 1, bool(real))
    return length and min(odd << ((length - 1) // odd).bit_length() for odd in parts)


@functools.lru_cache(typed=True)
def prev_fast_len(target: SupportsIndex, real: bool = False) -> int:
    """Return the greatest length up to `target` with no prime factor above 11, or above 5 for `real` data."""
    length = _length(target)
    parts = _odd_parts(length.bit_length() + 1, bool(real))
    return length and max(odd << (length // odd).bit_length() - 1 for odd in parts if odd <= length)


def _frequencies(name: str, n: int, d: float, xp: Any, device: Any) -> Array:
    options = {} if device is None else {"device": device}
    return cast(Array, getattr(getattr(xp, "fft", numpy.fft), name)(n, d=d, **options))


def fftfreq(n: int, d: float = 1.0, *, xp: Any = None, device: Any = None) -> Array:
    """Return the frequency of each bin of `fft`, for `n` samples that lie `d` apart."""
    return _frequencies("fftfreq", n, d, xp, device)


def rfftfreq(n: int, d: float = 1.0, *, xp: Any = None, device: Any = None) -> Array:
    """Return the frequency of each bin of `rfft`, for `n` samples that lie `d` apart."""
    return _frequencies("rfftfreq", n, d, xp, device)


def fftshift(x: ArrayLike, axes: int | Sequence[int] | None = None) -> Array:
    """Return `x` with frequency 0 moved to the middle of `axes`, by default of all."""
    return numpy.fft.fftshift(numpy.asarray(x), axes)


def ifftshift(x: ArrayLike, axes: int | Sequence[int] | None = None) -> Array:
    """Return the inverse of `fftshift`."""
    return numpy.fft.ifftshift(numpy.asarray(x), axes)
