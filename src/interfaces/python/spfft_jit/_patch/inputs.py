"""What the stand-ins ask of a call before they take it."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import numpy

from .. import _core
from .._declining import Declined, is_standing_in
from .._types import Array
from .parts import version_of

_Result = TypeVar("_Result")


def plain(given: Any) -> Array:
    if type(given) is numpy.ndarray:
        return given
    if isinstance(given, numpy.ndarray):
        raise Declined("a subclass of ndarray")
    # Another library's array in a list, or a list in a list, may be just as foreign.
    first = given
    while type(first) in (list, tuple) and first:
        first = first[0]
    if not (type(first) is numpy.ndarray or isinstance(first, (int, float, complex, numpy.generic))):
        raise Declined("not NumPy's array")
    return numpy.asarray(given)


def numbers(given: Any) -> Array:
    array = plain(given)
    if array.dtype.char in "gG":
        raise Declined("long double")
    if array.dtype.char == "e":
        raise Declined("half precision")
    if array.dtype.kind not in "biufc":
        raise Declined("not numbers")
    if array.size == 0 or array.ndim == 0:
        raise Declined("an empty array, or a scalar")
    return array


def finite_numbers(given: Any) -> Array:
    """A NaN would spread otherwise than in the original, whose callers may look for it."""
    array = numbers(given)
    if not _core.is_finite(array):
        raise Declined("a NaN or an infinity")
    return array


def check_options(*options: object) -> None:
    """We would call a function with other arguments, or twice if the call is then passed on."""
    if any(map(callable, options)):
        raise Declined("a function as an option")
    if not _knows_window_suffixes() and any(
        "_symmetric" in str(each) or "_periodic" in str(each) for each in options if isinstance(each, (str, tuple))
    ):
        raise Declined("a window that this SciPy lacks")


@functools.cache
def _knows_window_suffixes() -> bool:
    return version_of("scipy") >= (1, 17)


def without_warnings(function: Callable[..., _Result], *arguments: Any, **options: Any) -> _Result:
    token = is_standing_in.set(True)
    try:
        return function(*arguments, **options)
    finally:
        is_standing_in.reset(token)
