"""Stands in for `numpy.fft`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy

from .._arguments import Layout, is_integer
from .._declining import Declined
from .._recipes import recipe_into
from .._settings import RECIPES, run
from .._types import Array, Kept
from .inputs import numbers, plain
from .rows import short_cut


def in_our_terms(x: Array, name: str, lengths: Any, axes: Any, norm: Any) -> tuple[tuple[Any, ...], list[int]]:
    """Return the arguments of the same function of ours, and the axes in the order in which NumPy takes them."""
    numbers(x)
    if not name.endswith("n"):
        if not (is_integer(axes) and (lengths is None or is_integer(lengths))):
            raise Declined("a length or an axis that is no integer")
        return (name, lengths, axes, norm, False, None, None, False), [axes]
    if lengths is not None and axes is None:
        raise Declined("`s` without `axes`")
    axes = list(range(x.ndim)) if axes is None else axes
    if not all(type(each) in (list, tuple) and all(map(is_integer, each)) for each in (axes, lengths or ())):
        raise Declined("a length or an axis that is no integer")
    if -1 in (lengths or ()):
        raise Declined("a length of -1")
    if not axes or (name == "irfftn" and lengths is None and x.shape[axes[-1]] == 1):
        raise Declined("nothing to transform")
    return (name, lengths, axes, norm, False, None, None, False), list(axes if name == "irfftn" else axes[::-1])


def _like_input(x: Array, axes: list[int], dtype: numpy.dtype[Any], shape: tuple[int, ...]) -> Layout:
    """NumPy makes the result of each axis with `empty_like`."""
    if x.flags.c_contiguous:
        return Layout.dense(dtype, shape)
    for axis in axes:
        steps = list(x.shape)
        steps[axis] = shape[axis]
        x = numpy.empty_like(x, numpy.int8, shape=steps)
    return Layout(dtype, shape, tuple(stride * dtype.itemsize for stride in x.strides))


def _recipe(x: Array, out: Any, given: tuple[Any, ...], effort: int) -> Kept:
    arguments, axes = in_our_terms(x, *given)
    if out is None and (rows := short_cut(x, arguments, effort)):
        return rows
    # NumPy writes the result of each axis to `out`, and so refuses most lengths.
    is_resized = arguments[0].endswith("n") and arguments[1] is not None and arguments[0] != "irfftn"
    if out is not None and (type(out) is not numpy.ndarray or is_resized):
        raise Declined("`out` with `s`, or of another class")

    def layout(dtype: numpy.dtype[Any], shape: tuple[int, ...]) -> Layout:
        if out is None:
            return _like_input(x, axes, dtype, shape)
        own = Layout.of(out)
        if own.shape != shape or not (own.is_usable_as(dtype) and own.is_writable) or own.has_overlap():
            raise Declined("`out` of another type or shape")
        return own

    recipe = recipe_into(Layout.of(x), arguments, effort, layout)
    recipe.watch_for_faults()  # NumPy turns them into warnings
    return recipe


RECIPES["numpy"] = _recipe


def _stand_in(name: str) -> Callable[..., Array]:
    def transform(a: Any, lengths: Any, axes: Any, norm: Any, out: Array | None) -> Array:
        return run(a if type(a) is numpy.ndarray else plain(a), out, ("numpy", name, lengths, axes, norm))

    return transform


fft, ifft, rfft, irfft = map(_stand_in, ("fft", "ifft", "rfft", "irfft"))
fftn, ifftn, rfftn, irfftn = map(_stand_in, ("fftn", "ifftn", "rfftn", "irfftn"))


def _without_out(stand_in: Callable[..., Array]) -> Callable[..., Array]:
    def transform(*values: Any) -> Array:
        if values[-1] is not None:
            raise Declined("an `out` that some versions ignore")
        return stand_in(*values)

    return transform


fft2, ifft2, rfft2, irfft2 = fftn, _without_out(ifftn), rfftn, _without_out(irfftn)
