"""Stands in for the whole jobs of `scipy.signal`. Its `convolve`, `correlate` and `coherence` call these."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy

from .. import signal
from .._arguments import Layout
from .._declining import Declined
from .._jobs import scipys_threads
from .._settings import PAIR_RECIPES, run_pair
from .._types import Array, PairRecipe
from .inputs import check_options, finite_numbers, numbers, without_warnings
from .parts import version_of


def _convolution(x: Layout, kernel: Layout, out: Layout | None, arguments: tuple[Any, ...], effort: int) -> PairRecipe:
    recipe = PAIR_RECIPES["convolve"](x, kernel, out, arguments, effort)
    if recipe.bytes == 0:
        raise Declined("nothing to transform")
    return recipe


PAIR_RECIPES["scipy"] = _convolution


def fftconvolve(in1: Any, in2: Any, mode: Any, axes: Any) -> Array:
    return run_pair(finite_numbers(in1), finite_numbers(in2), None, ("scipy", mode, axes, scipys_threads()))


oaconvolve = fftconvolve


def _stand_in(function: Callable[..., Any], checked: Callable[[Any], Array] = finite_numbers) -> Callable[..., Any]:
    def job(x: Any, *options: Any) -> Any:
        check_options(*options)
        return without_warnings(function, checked(x), *options)

    return job


stft, spectrogram, istft = _stand_in(signal.stft), _stand_in(signal.spectrogram), _stand_in(signal.istft, numbers)


def _density(function: Callable[..., Any], signals: list[Array], options: tuple[Any, ...], one_sided: Any) -> Any:
    check_options(*options)
    if version_of("scipy") < (1, 16):
        if one_sided and any(x.dtype.kind == "c" for x in signals):
            raise Declined("it gives a warning")
        if not isinstance(window := options[1], (str, tuple)) and numpy.iscomplexobj(window):
            raise Declined("a complex window, which this SciPy takes otherwise")
    return without_warnings(function, *signals, *options)


def welch(x: Any, *options: Any) -> Any:
    return _density(signal.welch, [finite_numbers(x)], options, options[-4])


def periodogram(x: Any, *options: Any) -> Any:
    return _density(signal.periodogram, [finite_numbers(x)], options, options[-3])


def csd(x: Any, y: Any, *options: Any) -> Any:
    first = finite_numbers(x)
    return _density(signal.csd, [first, first if y is x else finite_numbers(y)], options, options[-4])
