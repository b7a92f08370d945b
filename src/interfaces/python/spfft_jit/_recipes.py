"""From a call's arguments to a plan, and to the steps around it that some arrays need."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy

from . import _core
from ._arguments import (
    FUNCTIONS,
    Function,
    Layout,
    Unsupported,
    lengths_and_axes,
    power_of_length,
    thread_count,
    working_type,
)
from ._library import BACKWARD, CENTERED, DOUBLE, MAX_LENGTH, NORMALIZE, ORTHO, REAL, traced
from ._types import Array, Recipe

COMPLEX_TYPES: dict[str, numpy.dtype[Any]] = {letter: numpy.dtype(letter.upper()) for letter in "fdFD"}
REAL_TYPES: dict[str, numpy.dtype[Any]] = {letter: numpy.dtype(letter.lower()) for letter in "fdFD"}
_SCALINGS = {0: 0, 0.5: ORTHO, 1: NORMALIZE}
_PLAIN_LINES = {
    (name, numpy.dtype(letter)): (flags | (DOUBLE if letter in "dD" else 0), COMPLEX_TYPES[letter])
    for name, letters, flags in (("fft", "FD", 0), ("ifft", "FD", BACKWARD | NORMALIZE), ("rfft", "fd", REAL))
    for letter in letters
}


class Around:
    """A recipe with more to do than its plan."""

    def __init__(self, inner: Recipe | None, run: Callable[[Array, Array | None], Array]) -> None:
        self._run, self._inner = run, inner
        self.description = inner.description if inner else "nothing to do"
        self.bytes = inner.bytes if inner else 0

    def __call__(self, x: Array, out: Array | None) -> Array:
        return self._run(x, out)

    def watch_for_faults(self) -> None:
        if self._inner:
            self._inner.watch_for_faults()


class Job(NamedTuple):
    """A call, apart from where its arrays lie."""

    function: Function
    lengths: list[int]
    axes: list[int]
    flags: int
    kinds: list[int]
    threads: int
    scale: float  # beyond what the flags say
    in_type: numpy.dtype[Any]
    in_shape: tuple[int, ...]
    out_type: numpy.dtype[Any]
    out_shape: tuple[int, ...]


def _kind_and_scale(
    function: Function, lengths: list[int], kind: Any, power: float, orthogonalize: Any
) -> tuple[int, int, float]:
    """The spfft_kind, the flags, and the factor that those leave to be applied."""
    kind = operator.index(kind)
    if not 1 <= kind <= 4:
        raise ValueError(f"invalid {function.family.upper()} type")
    if kind == 1 and function.family == "dct" and 1 in lengths:
        raise RuntimeError("a DCT of type 1 needs at least 2 points")
    number = (kind if function.is_forward else (1, 3, 2, 4)[kind - 1]) + (4 if function.family == "dst" else 0)
    is_orthogonal = power == 0.5 if orthogonalize is None else bool(orthogonalize)
    if is_orthogonal == (power == 0.5):
        return number, _SCALINGS[power], 1
    length = math.prod(2 * (n + {1: -1, 5: 1}.get(number, 0)) for n in lengths)
    return number, ORTHO if is_orthogonal else 0, length ** (0.5 * is_orthogonal - power)


def job_of_call(x: Layout, arguments: tuple[Any, ...], effort: int) -> Job:
    name, lengths, axes, norm, _, workers, plan, *own = arguments
    if plan is not None:
        raise Unsupported("the `plan` argument is not supported: call a spfft_jit.Plan itself")
    function = FUNCTIONS[name]
    family = function.family
    trigonometric = own if family in ("dct", "dst") else []
    is_centered = not trigonometric and bool(own[0])
    in_type = out_type = working_type(x.dtype)
    if family == "to half" and in_type.kind == "c":
        raise TypeError("x must be a real sequence")
    lengths, axes = lengths_and_axes(function, x.shape, lengths, axes)
    threads = thread_count(workers) if axes or not trigonometric else 1
    if not axes:  # SciPy then reads no other argument
        return Job(function, [], [], 0, [], 1, 1, x.dtype, x.shape, x.dtype, x.shape)
    power = power_of_length(norm, function.is_forward)
    shape = list(x.shape)
    for n, axis in zip(lengths, axes, strict=False):
        shape[axis] = n
    in_shape = out_shape = tuple(shape)
    flags, kinds, scale = _SCALINGS[power], [], 1.0
    if trigonometric:
        kind, flags, scale = _kind_and_scale(function, lengths, trigonometric[0], power, trigonometric[1])
        kinds = [kind] * len(axes)
    elif family == "complex":
        out_type = COMPLEX_TYPES[in_type.char]
        if is_centered:  # half of a centred spectrum is not where the mirror would look for it
            in_type = out_type
        flags |= REAL if in_type.kind == "f" else 0 if function.is_forward else BACKWARD
    else:
        shape[axes[-1]] = lengths[-1] // 2 + 1
        if family == "to half":
            out_type, out_shape, flags = COMPLEX_TYPES[in_type.char], tuple(shape), flags | REAL
        else:
            in_type, out_type = COMPLEX_TYPES[in_type.char], REAL_TYPES[in_type.char]
            in_shape, flags = tuple(shape), flags | REAL | BACKWARD
    flags |= effort | (DOUBLE if in_type.char in "dD" else 0) | (CENTERED if is_centered else 0)
    return Job(function, lengths, axes, flags, kinds, threads, scale, in_type, in_shape, out_type, out_shape)


def planned_alone(job: Job, x: Layout, out: Layout) -> _core.Transform:
    # A cosine or sine transform takes the two parts of complex numbers as two more reals.
    parts = 2 if job.kinds and x.dtype.kind == "c" else 1
    in_unit, out_unit = x.dtype.itemsize // parts, out.dtype.itemsize // parts
    axes = [
        (n, x.strides[axis] // in_unit, out.strides[axis] // out_unit)
        for n, axis in zip(job.lengths, job.axes, strict=True)
    ]
    batch = [
        (n, x.strides[axis] // in_unit, out.strides[axis] // out_unit)
        for axis, n in enumerate(out.shape)
        if axis not in job.axes and n != 1
    ]
    if parts == 2:
        batch.append((2, 1, 1))
    counts = [min(x.shape[axis], job.in_shape[axis]) for axis in job.axes]
    ends = x.for_core(), out.for_core()
    transform = traced(_core.Transform, *ends, job.flags, axes, batch, job.kinds, job.threads, counts)
    function = job.function
    if function.family == "complex" and job.flags & REAL:
        transform.set_mirror(job.axes, function.is_forward)
    return transform


def _planned(job: Job, x: Layout, out: Layout) -> Recipe:
    transform = planned_alone(job, x, out)
    if job.scale != 1:
        return Around(transform, lambda x, out: _scaled(transform(x, out), job.scale))
    if conjugates_output(job):
        return Around(transform, lambda x, out: _conjugated(transform(x, out)))
    return transform


def _scaled(array: Array, factor: float) -> Array:
    array *= factor
    return array


def _conjugated(array: Array) -> Array:
    numpy.conjugate(array, out=array)
    return array


def _through_copy(job: Job, x: Layout, out: Layout) -> Recipe:
    # A plan pads by itself, but not an axis of no elements.
    shape = tuple(min(own or 1, needed) for own, needed in zip(x.shape, job.in_shape, strict=True))
    work_layout = Layout.dense(job.in_type, shape)
    inner = _planned(job, work_layout, out)
    kept = tuple(slice(min(pair)) for pair in zip(x.shape, shape, strict=True))
    allocate = numpy.zeros if 0 in x.shape else numpy.empty
    can_be_result, conjugates = work_layout == out, conjugates_input(job)

    def run(x: Array, out: Array | None) -> Array:
        work = allocate(shape, job.in_type)
        work[kept] = x[kept]
        return inner(_conjugated(work) if conjugates else work, work if out is None and can_be_result else out)

    return Around(inner, run)


def _between_shifts(job: Job, x: Layout) -> Recipe:
    """A centred input of another length is shifted before it is padded or cut, which no plan does."""
    inner = _into_layout(
        job._replace(flags=job.flags & ~CENTERED),
        Layout.dense(x.dtype, x.shape),
        Layout.dense(job.out_type, job.out_shape),
    )

    def run(x: Array, out: Array | None) -> Array:
        shifted = numpy.ascontiguousarray(numpy.fft.ifftshift(x, job.axes))
        return copied(numpy.fft.fftshift(inner(shifted, None), job.axes), out)

    return Around(inner, run)


def conjugates_input(job: Job) -> bool:
    return job.function.family == "from half" and job.function.is_forward


def conjugates_output(job: Job) -> bool:
    return job.function.family == "to half" and not job.function.is_forward


def _needs_copy(job: Job, x: Layout) -> bool:
    return conjugates_input(job) or not x.is_usable_as(job.in_type) or 0 in x.shape


def _into_layout(job: Job, x: Layout, out: Layout) -> Recipe:
    return _through_copy(job, x, out) if _needs_copy(job, x) else _planned(job, x, out)


def _into_callers_array(job: Job, x: Layout, out: Layout) -> Recipe:
    """A plan copies all the memory that its input spans if the output lies among it, so a sparse input is gathered."""
    if _needs_copy(job, x) or not x.is_sparse():
        return _into_layout(job, x, out)
    direct = _planned(job, x, out)
    gathering = functools.cache(lambda: _through_copy(job, x, out))

    def run(x: Array, out: Array | None) -> Array:
        is_apart = out is None or out is x or not numpy.may_share_memory(x, out)
        return (direct if is_apart else gathering())(x, out)

    return Around(direct, run)


def copied(result: Array, out: Array | None) -> Array:
    if out is None:
        return result
    numpy.copyto(out, result, casting="same_kind")
    return out


def check_out(out: Layout, shape: tuple[int, ...], dtype: numpy.dtype[Any]) -> None:
    if out.shape != shape:
        raise ValueError(f"out has the shape {out.shape}, but the result has {shape}")
    if not numpy.can_cast(dtype, out.dtype, "same_kind"):
        raise TypeError(f"out holds {out.dtype}, which cannot take a result of {dtype}")
    if not out.is_writable:
        raise ValueError("out is read-only")


def layout_of_out(out: object) -> Layout | None:
    if out is None:
        return None
    if not isinstance(out, numpy.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    return Layout.of(out)


def plain_line(x: Array, arguments: tuple[Any, ...], effort: int) -> Recipe | None:
    """A short cut for `fft(x)` and its like, since `recipe_for` takes as long as planning a short line."""
    name, n, axis, norm, overwrite_x, workers, plan, centered = arguments[:8]
    if x.ndim != 1 or (name, x.dtype) not in _PLAIN_LINES or not (0 < x.size <= MAX_LENGTH and x.flags.carray):
        return None
    if not (n is norm is plan is None and overwrite_x is centered is False and type(axis) is int and axis == -1):
        return None
    if workers is not None and (type(workers) is not int or workers != 1):
        return None
    flags, out_type = _PLAIN_LINES[name, x.dtype]
    out = out_type.num, (x.size // 2 + 1 if flags & REAL else x.size,), (out_type.itemsize,)
    ends = (x.dtype.num, x.shape, x.strides), out
    return traced(_core.Transform, *ends, flags | effort, [(x.size, 1, 1)], (), (), 1, ())


def recipe_into(
    x: Layout, arguments: tuple[Any, ...], effort: int, layout: Callable[[numpy.dtype[Any], tuple[int, ...]], Layout]
) -> Recipe:
    """For a result whose `layout` follows from its type and shape. If no `out` is given, it must have no gaps."""
    job = job_of_call(x, arguments, effort)
    return _into_layout(job, x, layout(job.out_type, job.out_shape))


def recipe_for(x: Layout, out: Layout | None, arguments: tuple[Any, ...], effort: int) -> Recipe:
    """`arguments` are a key of FUNCTIONS, lengths, axes, norm, overwrite_x, workers and plan.

    Then comes `centered` or, for a cosine or sine transform, `type` and `orthogonalize`.
    """
    job = job_of_call(x, arguments, effort)
    if not job.axes:
        return Around(None, copied)
    if out is not None:
        check_out(out, job.out_shape, job.out_type)
    if job.flags & CENTERED and x.shape != job.in_shape:
        return _between_shifts(job, x)
    if out is not None and out.is_usable_as(job.out_type) and not out.has_overlap():
        return _into_callers_array(job, x, out)
    dense = Layout.dense(job.out_type, job.out_shape)
    if out is not None:
        apart = _into_layout(job, x, dense)
        return Around(apart, lambda x, out: copied(apart(x, None), out))
    if (
        arguments[4]
        and x.is_writable
        and x.shape == dense.shape
        and x.is_usable_as(job.out_type)
        and job.in_type == job.out_type
        and not x.has_overlap()
    ):
        in_place = _into_layout(job, x, x)
        return Around(in_place, lambda x, _: in_place(x, x))
    return _into_layout(job, x, dense)
