"""Stands in for `numpy.fft` before NumPy 2. That computes in double, and its last transform's axis is the dense one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy

from .._arguments import Layout
from .._recipes import recipe_into
from .._settings import RECIPES, run
from .._types import Array, Kept
from .inputs import plain
from .numpy_fft import in_our_terms
from .rows import short_cut

_DOUBLES = {"f": numpy.float64, "F": numpy.complex128}


def _recipe(x: Array, _: object, given: tuple[Any, ...], effort: int) -> Kept:
    arguments, axes = in_our_terms(x, *given)
    if rows := short_cut(x, arguments, effort):
        return rows
    last = axes[1] if arguments[0] == "rfftn" and len(axes) > 1 else axes[-1]

    def swapped(numbers: tuple[int, ...]) -> tuple[int, ...]:
        own = list(numbers)
        own[last], own[-1] = own[-1], own[last]
        return tuple(own)

    def layout(dtype: numpy.dtype[Any], shape: tuple[int, ...]) -> Layout:
        return Layout(dtype, shape, swapped(Layout.dense(dtype, swapped(shape)).strides))

    recipe = recipe_into(Layout.of(x), arguments, effort, layout)
    recipe.watch_for_faults()
    return recipe


RECIPES["numpy 1"] = _recipe


def _stand_in(name: str) -> Callable[..., Array]:
    def transform(a: Any, lengths: Any, axes: Any, norm: Any) -> Array:
        x = plain(a)
        x = x.astype(_DOUBLES[x.dtype.char]) if x.dtype.char in _DOUBLES else x
        return run(x, None, ("numpy 1", name, lengths, axes, norm))

    return transform


fft, ifft, rfft, irfft = map(_stand_in, ("fft", "ifft", "rfft", "irfft"))
fftn, ifftn, rfftn, irfftn = map(_stand_in, ("fftn", "ifftn", "rfftn", "irfftn"))
fft2, ifft2, rfft2, irfft2 = fftn, ifftn, rfftn, irfftn
