"""The protocol by which scipy.fft calls a back end."""

import sys
from collections.abc import Callable
from typing import Any

import numpy

from . import _fourier, _trigonometric
from ._arguments import FUNCTIONS, Unsupported

DOMAIN = "numpy.scipy.fft"

# Each with the place of `workers` among its arguments.
_OURS: dict[str, tuple[Callable[..., object], int]] = {
    name: (function, place)
    for module, place in ((_fourier, 5), (_trigonometric, 6))
    for name, function in vars(module).items()
    if name.replace("2", "n") in FUNCTIONS
}


def call(method: Callable[..., object], args: tuple[Any, ...], kwargs: dict[str, Any]) -> object:
    """Compute one of scipy.fft's functions, or return NotImplemented to leave it to the next back end."""
    if method.__name__ not in _OURS:
        return NotImplemented
    function, place = _OURS[method.__name__]
    x = args[0] if args else kwargs.get("x")
    # Another library's array may be on a GPU, or be expected back in kind.
    if not isinstance(x, numpy.ndarray) and hasattr(x, "__dlpack__"):
        return NotImplemented
    if len(args) <= place and kwargs.get("workers") is None and "scipy.fft" in sys.modules:
        kwargs = {**kwargs, "workers": sys.modules["scipy.fft"].get_workers()}
    try:
        return function(*args, **kwargs)
    except Unsupported:
        return NotImplemented
