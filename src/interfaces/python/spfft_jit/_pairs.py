"""What the recipes of jobs on two arrays share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy

from ._arguments import Layout, working_type
from ._library import DOUBLE, REAL
from ._recipes import check_out, copied
from ._types import Array, PairRecipe


class AroundPair:
    """A recipe with more to do than its job."""

    def __init__(self, inner: PairRecipe | None, run: Callable[[Array, Array, Array | None], Array]) -> None:
        self._run = run
        self.description = inner.description if inner else "nothing to transform"
        self.bytes = inner.bytes if inner else 0

    def __call__(self, x: Array, other: Array, out: Array | None, /) -> Array:
        return self._run(x, other, out)


def common_type(first: numpy.dtype[Any], second: numpy.dtype[Any]) -> numpy.dtype[Any]:
    return numpy.promote_types(working_type(first), working_type(second))


def flags_for(dtype: numpy.dtype[Any]) -> int:
    return (REAL if dtype.kind == "f" else 0) | (DOUBLE if dtype.char in "dD" else 0)


def converted(array: Array, dtype: numpy.dtype[Any]) -> Array:
    return array.astype(dtype, order="C")


def with_copies(
    make: Callable[[Layout, Layout, Layout], PairRecipe],
    given: tuple[Layout, Layout, Layout | None],
    types: tuple[numpy.dtype[Any], numpy.dtype[Any]],
    result: Layout,
) -> PairRecipe:
    """Make a job for the caller's two inputs and `out`, or for a dense copy of each that the library cannot use."""
    x, other, out = given
    if out is not None:
        check_out(out, result.shape, result.dtype)
    target = out if out is not None and out.is_usable_as(result.dtype) and not out.has_overlap() else None
    copies_x, copies_other = (not layout.is_usable_as(dtype) for layout, dtype in zip((x, other), types, strict=True))
    inner = make(
        Layout.dense(types[0], x.shape) if copies_x else x,
        Layout.dense(types[1], other.shape) if copies_other else other,
        target or result,
    )
    if not (copies_x or copies_other) and target is out:
        return inner

    def run(x: Array, other: Array, out: Array | None) -> Array:
        inputs = converted(x, types[0]) if copies_x else x, converted(other, types[1]) if copies_other else other
        return inner(*inputs, out) if target else copied(inner(*inputs, None), out)

    return AroundPair(inner, run)
