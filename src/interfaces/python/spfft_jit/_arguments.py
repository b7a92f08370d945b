"""What scipy.fft's arguments mean. Programs match its messages, so the errors keep their words."""

from __future__ import annotations

import math
import operator
import os
from typing import Any, Literal, NamedTuple

import numpy

from ._declining import Declined
from ._library import MAX_LENGTH, MAX_THREADS
from ._types import Array

_FLOATS: dict[str, numpy.dtype[Any]] = {letter: numpy.dtype(letter.replace("e", "f")) for letter in "efdFD"}


class Unsupported(Declined):
    """SciPy can do this and we cannot."""


class Function(NamedTuple):
    family: Literal["complex", "to half", "from half", "dct", "dst"]
    is_forward: bool
    has_axes: bool  # it takes `s` and `axes`, rather than `n` and `axis`


FUNCTIONS = {
    name + suffix: Function(family, is_forward, suffix != "")  # type: ignore[arg-type]
    for name, family, is_forward in (
        ("fft", "complex", True),
        ("ifft", "complex", False),
        ("rfft", "to half", True),
        ("ihfft", "to half", False),
        ("hfft", "from half", True),
        ("irfft", "from half", False),
        ("dct", "dct", True),
        ("idct", "dct", False),
        ("dst", "dst", True),
        ("idst", "dst", False),
    )
    for suffix in ("", "n")
}


class Layout(NamedTuple):
    dtype: numpy.dtype[Any]
    shape: tuple[int, ...]
    strides: tuple[int, ...]
    is_aligned: bool = True
    is_writable: bool = True

    @staticmethod
    def of(array: Array) -> Layout:
        flags = array.flags
        return Layout(array.dtype, array.shape, array.strides, flags.aligned, flags.writeable)

    @staticmethod
    def dense(dtype: numpy.dtype[Any], shape: tuple[int, ...]) -> Layout:
        strides, step = [], dtype.itemsize
        for count in reversed(shape):
            strides.append(step)
            step *= count or 1
        return Layout(dtype, shape, tuple(reversed(strides)))

    def for_core(self) -> tuple[int, tuple[int, ...], tuple[int, ...]]:
        return self.dtype.num, self.shape, self.strides

    def step(self, axis: int) -> int:
        """The stride in elements, or 0 along an axis that can be broadcast."""
        return self.strides[axis] // self.dtype.itemsize if self.shape[axis] != 1 else 0

    def is_usable_as(self, dtype: numpy.dtype[Any]) -> bool:
        if self.dtype != dtype or not self.is_aligned:
            return False
        # Only a complex number is wider than its alignment.
        return dtype.kind == "f" or not any(stride % dtype.itemsize for stride in self.strides)

    def is_sparse(self) -> bool:
        """Whether most of the memory between its first element and its last belongs to others."""
        reach = sum(abs(stride) * (count - 1) for stride, count in zip(self.strides, self.shape, strict=True))
        return reach > 2 * self.dtype.itemsize * math.prod(self.shape)

    def has_overlap(self) -> bool:
        """Whether two elements may share memory."""
        covered = self.dtype.itemsize
        for stride, count in sorted(zip(map(abs, self.strides), self.shape, strict=True)):
            if count > 1 and stride < covered:
                return True
            covered += (count - 1) * stride
        return False


def is_integer(value: object) -> bool:
    return type(value) is int or isinstance(value, numpy.integer)


def working_type(dtype: numpy.dtype[Any]) -> numpy.dtype[Any]:
    if dtype.char in "gG":
        raise Unsupported("spfft_jit has no long double: convert to float64, or use scipy.fft")
    return _FLOATS.get(dtype.char, _FLOATS["d"])


def thread_count(workers: Any) -> int:
    if workers is None:
        return 1
    count = operator.index(workers)
    if count == 0:
        raise ValueError("workers must not be zero")
    if count < 0:
        cpus = os.cpu_count() or 1
        if count < -cpus:
            raise ValueError(f"workers value out of range; got {count}, must not be less than {-cpus}")
        count += cpus + 1
    return min(count, MAX_THREADS)


def power_of_length(norm: Any, is_forward: bool) -> float:
    """The result is divided by the transform's length to this power."""
    if norm is None or norm == "backward":
        return 0 if is_forward else 1
    if norm == "forward":
        return 1 if is_forward else 0
    if norm == "ortho":
        return 0.5
    raise ValueError(f'Invalid norm value {norm!r}, should be "backward", "ortho" or "forward"')


def _integers(given: Any, name: str) -> list[int]:
    try:
        return [operator.index(item) for item in (given if numpy.iterable(given) else (given,))]
    except TypeError as error:
        raise ValueError(f"{name} must be a scalar or iterable of integers") from error


def _along_one_axis(function: Function, shape: tuple[int, ...], n: Any, axis: Any) -> tuple[list[int], list[int]]:
    if n is not None and n < 1:
        raise ValueError(f"invalid number of data points ({n}) specified")
    axis = operator.index(axis)
    if not -len(shape) <= axis < len(shape):
        raise IndexError(f"axis {axis} is out of range for an array of {len(shape)} dimensions")
    if n is None:
        n = 2 * (shape[axis] - 1) if function.family == "from half" else shape[axis]
        if n < 1:
            raise ValueError(f"invalid number of data points ({n}) specified")
    return [operator.index(n)], [axis % len(shape)]


def axes_among(rank: int, given: Any) -> list[int]:
    """All of them, for None."""
    axes = list(range(rank)) if given is None else _integers(given, "axes")
    if any(not -rank <= axis < rank for axis in axes):
        raise ValueError("axes exceeds dimensionality of input")
    axes = [axis % rank for axis in axes]
    if len(set(axes)) != len(axes):
        raise ValueError("all axes must be unique")
    return axes


def _along_axes(function: Function, shape: tuple[int, ...], s: Any, axes: Any) -> tuple[list[int], list[int]]:
    rank = len(shape)
    if axes is not None:
        axes = axes_among(rank, axes)
    if s is None:
        axes = list(range(rank)) if axes is None else axes
        lengths = [shape[axis] for axis in axes]
    else:
        lengths = _integers(s, "shape")
        if axes is None and len(lengths) > rank:
            raise ValueError("shape requires more axes than are present")
        if axes and len(axes) != len(lengths):
            raise ValueError("when given, axes and shape arguments have to be of the same length")
        axes = list(range(rank - len(lengths), rank)) if axes is None else axes
        lengths = [shape[axis] if n == -1 else n for n, axis in zip(lengths, axes, strict=False)]
    if any(n < 1 for n in lengths):
        raise ValueError(f"invalid number of data points ({lengths}) specified")
    if not axes and function.family in ("to half", "from half"):
        raise ValueError("at least 1 axis must be transformed")
    if s is None and function.family == "from half":
        lengths[-1] = max(2 * (lengths[-1] - 1), 1)
    return lengths, axes


def lengths_and_axes(
    function: Function, shape: tuple[int, ...], lengths: Any, axes: Any
) -> tuple[list[int], list[int]]:
    found = (_along_axes if function.has_axes else _along_one_axis)(function, shape, lengths, axes)
    if max(found[0], default=0) > MAX_LENGTH:
        raise Unsupported(f"spfft_jit transforms at most 2**27 points along an axis, not {max(found[0])}")
    return found
