"""A product with a spectrum."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy

from . import _core
from ._arguments import FUNCTIONS, Layout, lengths_and_axes, thread_count, working_type
from ._library import traced
from ._pairs import AroundPair, common_type, flags_for, with_copies
from ._recipes import COMPLEX_TYPES, REAL_TYPES, copied
from ._settings import PAIR_RECIPES, run_pair
from ._types import Array, Integers, PairRecipe

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def multiply_spectrum(
    x: ArrayLike, h: ArrayLike, axes: Integers = None, out: Array | None = None, *, workers: int | None = None
) -> Array:
    """Return `ifftn(h * fftn(x))` along `axes` of `x`, by default all, with no spectrum stored in between.

    `h` is real or complex, in the order of `fftfreq`, and is broadcast against the spectrum. If `x` is real and `h`
    has n // 2 + 1 elements along the last of the axes, the result is real: `irfftn(h * rfftn(x))`, in the shape of
    `x`. `out` receives the result, and may be `x`.
    """
    if type(h) in (int, float, complex):  # which have no precision of their own
        x = numpy.asarray(x)
        h = numpy.asarray(h, (COMPLEX_TYPES if type(h) is complex else REAL_TYPES)[working_type(x.dtype).char])
    return run_pair(x, h, out, ("multiply", axes, workers))


def _with_rank(layout: Layout, rank: int) -> Layout:
    added = rank - len(layout.shape)
    return layout._replace(shape=(1,) * added + layout.shape, strides=(0,) * added + layout.strides)


def _recipe(x: Layout, h: Layout, out: Layout | None, arguments: tuple[Any, ...], effort: int) -> PairRecipe:
    axes, threads = lengths_and_axes(FUNCTIONS["fftn"], x.shape, None, arguments[0])[1], thread_count(arguments[1])
    if not axes:
        return AroundPair(None, lambda x, h, out: copied(h * x, out))
    rank = max(len(x.shape), len(h.shape))
    axes = [axis + rank - len(x.shape) for axis in axes]
    x_shape, h_shape = _with_rank(x, rank).shape, _with_rank(h, rank).shape
    bins = list(x_shape)
    is_half = x.dtype.kind != "c" and h_shape[axes[-1]] == bins[axes[-1]] // 2 + 1
    if is_half:
        bins[axes[-1]] = h_shape[axes[-1]]
    if any(own not in (1, n) and (n != 1 or at in axes) for at, (own, n) in enumerate(zip(h_shape, bins, strict=True))):
        half = "" if x.dtype.kind == "c" else f", or {x_shape[axes[-1]] // 2 + 1} bins along its last axis"
        raise ValueError(f"h has the shape {h.shape}, which cannot be broadcast against a spectrum of {x.shape}{half}")
    shape = tuple(own if n == 1 else n for own, n in zip(h_shape, x_shape, strict=True))
    precision = common_type(x.dtype, h.dtype).char
    dtype = (REAL_TYPES if is_half else COMPLEX_TYPES)[precision]
    h_type = (COMPLEX_TYPES if h.dtype.kind == "c" else REAL_TYPES)[precision]

    def make(x: Layout, h: Layout, out: Layout) -> PairRecipe:
        ends = _with_rank(x, rank), out, _with_rank(h, rank)
        dimensions = [(n, *(end.step(at) for end in ends)) for at, n in enumerate(shape)]
        transformed = [dimensions[axis] for axis in axes]
        batch = [dimension for at, dimension in enumerate(dimensions) if at not in axes]
        layouts = x.for_core(), h.for_core(), out.for_core()
        return traced(_core.Multiplier, *layouts, effort | flags_for(dtype), transformed, batch, threads)

    return with_copies(make, (x, h, out), (dtype, h_type), Layout.dense(dtype, shape))


PAIR_RECIPES["multiply"] = _recipe
