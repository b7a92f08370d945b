"""SciPy's convolutions by the Fourier transform."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy

from ._arguments import Layout
from ._convolver import Convolution
from ._jobs import scipys_threads
from ._pairs import AroundPair, common_type, with_copies
from ._settings import PAIR_RECIPES, run_pair
from ._types import Array, Integers, Mode, PairRecipe

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def fftconvolve(in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", axes: Integers = None) -> Array:
    """Return the linear convolution of two arrays along `axes`, by default all. Along the others they are broadcast.

    "full" gives every result, "same" the middle ones in the shape of `in1`, and "valid" those that meet no padding.
    The planner takes the array whole, or in overlapping tiles.
    """
    return run_pair(in1, in2, None, ("convolve", mode, axes, scipys_threads()))


def oaconvolve(in1: ArrayLike, in2: ArrayLike, mode: Mode = "full", axes: Integers = None) -> Array:
    """Return `fftconvolve`, which already takes tiles wherever they pay."""
    return run_pair(in1, in2, None, ("convolve", mode, axes, scipys_threads()))


def _middle(array: Array, shape: tuple[int, ...]) -> Array:
    starts = [(whole - n) // 2 for whole, n in zip(array.shape, shape, strict=True)]
    return array[tuple(slice(start, start + n) for start, n in zip(starts, shape, strict=True))].copy(order="K")


def _recipe(x: Layout, kernel: Layout, _: Layout | None, arguments: tuple[Any, ...], effort: int) -> PairRecipe:
    mode, axes, threads = arguments
    if len(x.shape) != len(kernel.shape):
        raise ValueError("in1 and in2 should have the same dimensionality")
    if not x.shape:
        return AroundPair(None, lambda x, kernel, _: x * kernel)
    if 0 in x.shape + kernel.shape:
        return AroundPair(None, lambda x, kernel, _: numpy.array([]))
    convolution = Convolution.of(x.shape, kernel.shape, mode, axes)
    if not convolution.transforms:
        return AroundPair(None, lambda x, kernel, _: _middle(x * kernel, convolution.result))
    # Only the array is cut into tiles, so it should be the larger of the two.
    if mode != "same" and math.prod(kernel.shape) > math.prod(x.shape):
        swapped = _recipe(kernel, x, None, arguments, effort)
        return AroundPair(swapped, lambda x, kernel, out: swapped(kernel, x, out))
    dtype = common_type(x.dtype, kernel.dtype)
    return with_copies(
        lambda x, kernel, out: convolution.job(x, kernel, out, effort, threads),
        (x, kernel, None),
        (dtype, dtype),
        Layout.dense(dtype, convolution.result),
    )


PAIR_RECIPES["convolve"] = _recipe
