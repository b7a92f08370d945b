"""Windows by SciPy's names. The common ones are computed here, and the others need SciPy."""

from __future__ import annotations

import functools
import importlib
import numbers
from collections.abc import Callable
from typing import Any

import numpy

from ._types import Array

_LONGEST_KEPT = 2**16


def _cosines(*terms: float) -> Callable[[Array], Array]:
    return lambda place: numpy.sum([term * numpy.cos(k * numpy.pi * place) for k, term in enumerate(terms)], axis=0)


def _tukey(place: Array, share: float = 0.5) -> Array:
    if share <= 0:
        return numpy.ones_like(place)
    taper: Array = numpy.sin(numpy.pi / 2 * numpy.minimum((1 - abs(place)) / min(share, 1), 1)) ** 2
    return taper


def _kaiser(place: Array, beta: float) -> Array:
    bell: Array = numpy.i0(beta * numpy.sqrt(1 - place**2)) / numpy.i0(beta)
    return bell


# Functions of a place from -1 to 1, with the counts of parameters that they take.
_SHAPES: dict[str, tuple[Callable[..., Array], tuple[int, ...]]] = {
    name: (shape, counts)
    for names, shape, counts in (
        ("boxcar box ones rect rectangular", numpy.ones_like, (0,)),
        ("bartlett bart brt", lambda place: 1 - abs(place), (0,)),
        ("hann han", _cosines(0.5, 0.5), (0,)),
        ("hamming hamm ham", _cosines(0.54, 0.46), (0,)),
        ("blackman black blk", _cosines(0.42, 0.5, 0.08), (0,)),
        ("blackmanharris blackharr bkh", _cosines(0.35875, 0.48829, 0.14128, 0.01168), (0,)),
        ("nuttall nutl nut", _cosines(0.3635819, 0.4891775, 0.1365995, 0.0106411), (0,)),
        ("flattop flat flt", _cosines(0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368), (0,)),
        ("tukey tuk", _tukey, (0, 1)),
        ("kaiser ksr", _kaiser, (1,)),
    )
    for name in names.split()
}


@functools.lru_cache(maxsize=16)
def _computed(name: str, parameters: tuple[float, ...], length: int, is_symmetric: bool) -> Array:
    places = numpy.linspace(-1, 1, length if is_symmetric else length + 1)[:length]
    weights = numpy.ones(1) if length == 1 else _SHAPES[name][0](places, *parameters)
    weights.flags.writeable = False
    return weights


def named_window(window: Any, length: int) -> Array:
    """As `scipy.signal.get_window`: periodic, unless the name ends in "_symmetric". A number is Kaiser's beta."""
    if not (isinstance(length, numbers.Integral) and length > 0):
        raise ValueError(f"a window's length must be a positive integer, not {length!r}")
    name, *parameters = (
        window if isinstance(window, tuple) else (window,) if isinstance(window, str) else ("kaiser", window)
    )
    if isinstance(name, str) and all(isinstance(parameter, numbers.Real) for parameter in parameters):
        is_symmetric = name.endswith("_symmetric")
        name = name.removesuffix("_symmetric" if is_symmetric else "_periodic")
        if name in _SHAPES and len(parameters) in _SHAPES[name][1]:
            compute = _computed if length <= _LONGEST_KEPT else _computed.__wrapped__
            return compute(name, tuple(map(float, parameters)), int(length), is_symmetric)
    try:
        get_window = importlib.import_module("scipy.signal").get_window
    except ImportError:
        raise ValueError(f"the window {window!r} is unknown without SciPy: install that, or pass the weights") from None
    return numpy.asarray(get_window(window, length))
