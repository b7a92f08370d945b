"""Stands in for the functions beneath `scipy.fft` and `scipy.fftpack`. The first argument of each is its direction."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy
from scipy.fft import get_workers

from .._arguments import FUNCTIONS, Layout, lengths_and_axes
from .._declining import Declined
from .._recipes import recipe_for
from .._settings import RECIPES, run
from .._types import Array, Kept
from .inputs import numbers, plain
from .parts import version_of
from .rows import short_cut


def _check(x: Array, arguments: tuple[Any, ...]) -> None:
    name, lengths, axes, norm, overwrite_x, _workers, plan = arguments[:7]
    numbers(x)
    if plan is not None:
        raise Declined("a `plan`")
    if "dst" in name and arguments[7] in (2, 3) and (norm == "ortho" or arguments[8]) and version_of("scipy") < (1, 12):
        raise Declined("an orthogonal DST, which this SciPy scales otherwise")
    function, layout = FUNCTIONS[name], Layout.of(x)
    is_converted = x.dtype.kind not in "fc" or not (x.dtype.isnative and layout.is_aligned)
    if overwrite_x or is_converted or function.family in ("from half", "dct", "dst"):
        lengths, axes = lengths_and_axes(function, x.shape, lengths, axes)
        if not axes or (function.family == "from half" and x.shape[axes[-1]] == 1):
            raise Declined("nothing to transform")
        # SciPy then works in a view or a copy of the input, and the result keeps that one's layout.
        keeps_layout = is_converted or overwrite_x or (x.dtype.kind == "c" and function.family in ("dct", "dst"))
        is_cut = any(n < x.shape[axis] for n, axis in zip(lengths, axes, strict=True))
        is_in_place = (
            overwrite_x and not is_converted and all(x.shape[a] == n for n, a in zip(lengths, axes, strict=True))
        )
        if keeps_layout and (is_cut or not (x.flags.c_contiguous or is_in_place)) and "half" not in function.family:
            raise Declined("a result in the layout of a copy")
        if overwrite_x and (not layout.is_writable or layout.has_overlap()):
            raise Declined("an input that cannot be overwritten")


def _recipe(x: Array, _: object, arguments: tuple[Any, ...], effort: int) -> Kept:
    if rows := short_cut(x, arguments, effort):
        return rows
    _check(x, arguments)
    recipe = recipe_for(Layout.of(x), None, arguments, effort)
    recipe.watch_for_faults()  # which bins an infinity turns into NaNs differs from one algorithm to the next
    return recipe


RECIPES["scipy"] = _recipe


def _fourier(backward: str, forward: str) -> Callable[..., Array]:
    def transform(
        is_forward: bool, x: Any, n: Any, axis: Any, norm: Any, overwrite_x: Any, workers: Any, plan: Any
    ) -> Array:
        name, threads = forward if is_forward else backward, get_workers() if workers is None else workers
        array = x if type(x) is numpy.ndarray else plain(x)
        return run(array, None, ("scipy", name, n, axis, norm, overwrite_x, threads, plan, False))

    return transform


def _trigonometric(suffix: str) -> Callable[..., Array]:
    def transform(is_forward: bool, engine: Any, x: Any, kind: Any, n: Any, axis: Any, *options: Any) -> Array:
        norm, overwrite_x, workers, orthogonalize = options
        array, name = plain(x), ("" if is_forward else "i") + engine.__name__ + suffix
        threads = get_workers() if workers is None else workers
        orthogonalize = None if array.dtype.kind == "c" else orthogonalize  # as SciPy does
        return run(array, None, ("scipy", name, n, axis, norm, overwrite_x, threads, None, kind, orthogonalize))

    return transform


c2c, r2c, c2r, r2r = _fourier("ifft", "fft"), _fourier("ihfft", "rfft"), _fourier("irfft", "hfft"), _trigonometric("")
c2cn, r2cn, c2rn = _fourier("ifftn", "fftn"), _fourier("ihfftn", "rfftn"), _fourier("irfftn", "hfftn")
r2rn = _trigonometric("n")


def packed(is_forward: bool, x: Any, n: Any, axis: Any, norm: Any, overwrite_x: Any) -> Array:
    """FFTPACK's real spectrum is ours without the imaginary parts that are always 0."""
    array = numbers(x)
    is_usual = array.dtype.kind == "f" and array.dtype.isnative and array.flags.aligned
    if not is_usual or axis not in (-1, array.ndim - 1) or n not in (None, array.shape[-1]):
        raise Declined("another type, length or axis")
    n = array.shape[-1]
    result = array if overwrite_x else numpy.empty(array.shape, array.dtype)
    if is_forward:
        parts = r2c(True, array, None, axis, norm, False, None, None).view(array.dtype)
        result[..., 0], result[..., 1:] = parts[..., 0], parts[..., 2 : n + 1]
        return result
    parts = numpy.empty((*array.shape[:-1], n // 2 * 2 + 2), array.dtype)
    parts[..., 0], parts[..., 1], parts[..., -1] = array[..., 0], 0, 0
    parts[..., 2 : n + 1] = array[..., 1:]
    arguments = ("irfft", n, axis, norm, False, get_workers(), None, False)
    return run(parts.view(array.dtype.char.upper()), result, arguments)
