from __future__ import annotations

import functools
from collections.abc import Callable
from types import EllipsisType
from typing import TYPE_CHECKING, Any

import numpy

from . import _core, _fourier, _trigonometric
from ._arguments import FUNCTIONS, Layout
from ._library import effort_flags
from ._native import NativePlan, native_plan
from ._recipes import layout_of_out, recipe_for
from ._types import Array, Effort, Recipe

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike


def _arguments_of(function: str, options: dict[str, Any]) -> tuple[Any, ...]:
    import inspect

    name = function.replace("2", "n")
    public = getattr(_fourier, function, None) or getattr(_trigonometric, function, None)
    if name not in FUNCTIONS or public is None:
        raise ValueError(f"{function!r} is not the name of a transform, such as 'fft', 'irfft2' or 'dctn'")
    bound = inspect.signature(public).bind(None, out=None, **options)
    bound.apply_defaults()
    names: tuple[str, ...] = ("s", "axes") if FUNCTIONS[name].has_axes else ("n", "axis")
    names += (
        "norm",
        "overwrite_x",
        "workers",
        "plan",
        *(("type", "orthogonalize") if "type" in bound.arguments else ("centered",)),
    )
    return (name, *map(bound.arguments.get, names))


def _name_of(function: str | Callable[..., Array]) -> str:
    if isinstance(function, str):
        return function
    name = str(getattr(function, "__name__", ""))
    if function not in (getattr(_fourier, name, _fourier), getattr(_trigonometric, name, _fourier)):
        raise TypeError(
            f"function must be one of spfft_jit's transforms, or its name, such as 'rfft'; not {function!r}"
        )
    return name


def shape_of(shape: Any, example: str) -> tuple[int, ...]:
    if isinstance(shape, numpy.ndarray) and (shape.dtype.kind not in "iu" or shape.ndim > 1 or shape.size > 64):
        raise TypeError(f"shape must be a size or a tuple of sizes, not the data: make a {example}, and call it with x")
    try:
        return numpy.broadcast_shapes(shape)
    except (TypeError, ValueError) as error:
        raise type(error)(f"shape must be a size or a tuple of sizes: {error}") from None


def _type_of(dtype: DTypeLike | EllipsisType, function: str) -> numpy.dtype[Any]:
    if dtype is ...:
        return numpy.dtype(float if function.startswith(("rfft", "ihfft")) else complex)
    try:
        return numpy.dtype(dtype)
    except TypeError as error:
        raise TypeError(
            f"dtype must be the input's type, and the transform's name goes in `function`: {error}"
        ) from None


def _resolve(planned: Layout, arguments: tuple[Any, ...], effort: int, x: Array, out: object, _: object) -> Recipe:
    if x.shape != planned.shape:
        raise ValueError(f"the plan is for the shape {planned.shape}, not {x.shape}")
    if x.dtype != planned.dtype:
        raise TypeError(f"the plan is for {planned.dtype}, not {x.dtype}")
    return recipe_for(Layout.of(x), layout_of_out(out), arguments, effort)


class Plan:
    """One transform of arrays of one shape and type, for a tight loop. Threads may share it.

    >>> plan = Plan((100, 1024), "float32", "rfft", norm="ortho")
    >>> x = numpy.ones((100, 1024), "float32")
    >>> spectrum = plan(x)
    >>> plan(x, out=spectrum).shape
    (100, 513)

    numba's `@njit` functions can call it in the same two ways, as an argument or as a global.

    Parameters
    ----------
    shape : int or tuple of ints
        The input's shape. The plan is made for C order, and plans again for other strides.
    dtype : dtype, optional
        The input's type: by default complex128, or float64 for a transform that takes only reals, such as `rfft`.
    function : str or callable, optional
        One of this module's transforms, or its name.
    planning : str, optional
        See `set_planning`.
    **options
        The keyword arguments of `function`.
    """

    def __init__(
        self,
        shape: int | tuple[int, ...],
        dtype: DTypeLike | EllipsisType = ...,
        function: str | Callable[..., Array] = "fft",
        *,
        planning: Effort = "measure",
        **options: Any,
    ) -> None:
        function = _name_of(function)
        self.shape = shape_of(shape, "Plan(x.shape, x.dtype)")
        self.dtype = _type_of(dtype, function)
        self._made_from = (shape, self.dtype, function, planning, options)
        arguments, effort = _arguments_of(function, options), effort_flags(planning)
        dense = Layout.dense(self.dtype, self.shape)
        self._usual = recipe_for(dense, None, arguments, effort)
        self._make_native = functools.partial(native_plan, dense, arguments, effort)
        # No method of ours, which would make a cycle that the collector cannot see.
        self._calls = _core.Calls(functools.partial(_resolve, dense, arguments, effort))

    def __call__(self, x: ArrayLike, out: Array | None = None) -> Array:
        """Return the transform of `x`, in `out` if that is given."""
        return self._calls.run(x, out, ())

    @property
    def description(self) -> str:
        """The problem, the instruction set, the path and how it was chosen."""
        return self._usual.description

    @functools.cached_property
    def _native(self) -> NativePlan:
        return self._make_native()

    @functools.cached_property
    def _address(self) -> int:
        return self._native.core.address

    @functools.cached_property
    def _numba_type_(self) -> object:
        """numba asks an object that it does not know for this."""
        from ._numba import type_of_plan

        return type_of_plan(self.dtype, self._native.result_type, len(self.shape))

    @property
    def capsule(self) -> object:
        """The plan for an extension in C or Cython. `spfft_jit_plan.h`, in `get_include()`, says how to call it."""
        return self._native.core.capsule()

    def __repr__(self) -> str:
        return f"<spfft_jit.Plan {self.description}>"

    def __reduce__(self) -> tuple[object, ...]:
        return _remade, self._made_from


def _remade(
    shape: int | tuple[int, ...], dtype: DTypeLike, function: str, planning: Effort, options: dict[str, Any]
) -> Plan:
    return Plan(shape, dtype, function, planning=planning, **options)
