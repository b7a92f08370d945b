"""Linear convolution with a kernel that is kept."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy

from . import _core
from ._arguments import Layout, axes_among, thread_count, working_type
from ._library import effort_flags, traced
from ._pairs import flags_for
from ._plan import shape_of
from ._recipes import check_out, copied, layout_of_out
from ._types import Array, Effort, Integers, Mode

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

_MODES = ("full", "same", "valid")
_CONVOLVE, _CORRELATE = 1, 2


class Convolution(NamedTuple):
    """Two shapes, and what is done with them. Programs match SciPy's messages, so the errors keep its words."""

    mode: str
    axes: list[int]  # of the convolution; with those along which one shape is 1, since that is the same as broadcasting
    result: tuple[int, ...]
    transforms: bool

    @staticmethod
    def of(shape: tuple[int, ...], kernel: tuple[int, ...], mode: str, axes: Any) -> Convolution:
        given = axes_among(len(shape), axes)
        if axes is not None and not given:
            raise ValueError("when provided, axes cannot be empty")
        single = [at for at, pair in enumerate(zip(shape, kernel, strict=True)) if 1 in pair]
        proper = [axis for axis in given if axis not in single]
        if any(shape[at] != kernel[at] for at in range(len(shape)) if at not in proper + single):
            raise ValueError(f"incompatible shapes for in1 and in2: {shape} and {kernel}")
        if mode == "valid" and {-1, 1} <= {numpy.sign(shape[axis] - kernel[axis]) for axis in proper}:
            raise ValueError("For 'valid' mode, one must be at least as large as the other in every dimension")
        if mode not in _MODES:
            raise ValueError("acceptable mode flags are 'valid', 'same', or 'full'")
        result = list(shape)
        for axis in proper + single:
            n, k = shape[axis], kernel[axis]
            result[axis] = n and k and {"full": n + k - 1, "same": n, "valid": abs(n - k) + 1}[mode]
        return Convolution(mode, sorted(proper + single), tuple(result), bool(proper))

    def job(
        self, x: Layout, kernel: Layout, out: Layout, effort: int, threads: int, *, correlates: bool = False
    ) -> _core.Convolver:
        dimensions = [(n, kernel.shape[at], x.step(at), out.step(at), kernel.step(at)) for at, n in enumerate(x.shape)]
        # Strides that are all 0 would ask for dense arrays.
        dimensions = [(n, k, own, result or 1, taps) for n, k, own, result, taps in dimensions]
        return traced(
            _core.Convolver,
            *(x.for_core(), kernel.for_core(), out.for_core()),
            effort | flags_for(out.dtype),
            _MODES.index(self.mode),
            _CORRELATE if correlates else _CONVOLVE,
            [dimensions[axis] for axis in self.axes],
            [dimension for at, dimension in enumerate(dimensions) if at not in self.axes],
            threads,
        )


class Convolver:
    """Convolves arrays of one shape with a kernel, whose spectrum is kept. Threads may share it.

    >>> blur = Convolver((480, 640), numpy.ones((9, 9)), "same")
    >>> blur(numpy.ones((480, 640))).shape
    (480, 640)

    Parameters
    ----------
    shape : int or tuple of ints
        The shape of the arrays to come.
    kernel : array_like
        If it has fewer dimensions than `shape`, it applies to the last ones.
    mode, axes : optional
        As for `scipy.signal.fftconvolve`.
    correlate : bool, optional
        Reverses and conjugates the kernel.
    dtype : dtype, optional
        The type to compute in, by default that of the kernel. Arrays of another type, or not in C order, are copied.
    planning : str, optional
        See `set_planning`.
    workers : int, optional
        The most threads to use.
    """

    def __init__(
        self,
        shape: int | tuple[int, ...],
        kernel: ArrayLike,
        mode: Mode = "full",
        axes: Integers = None,
        *,
        correlate: bool = False,
        dtype: DTypeLike | None = None,
        planning: Effort = "estimate",
        workers: int | None = None,
    ) -> None:
        self.shape, taps = shape_of(shape, "Convolver(x.shape, kernel)"), numpy.asarray(kernel)
        if taps.ndim > len(self.shape):
            raise ValueError(f"the kernel has {taps.ndim} dimensions, but the shape {self.shape} has fewer")
        self.dtype = working_type(taps.dtype if dtype is None else numpy.dtype(dtype))
        self._given_kernel_shape = taps.shape
        self._kernel_shape = (1,) * (len(self.shape) - taps.ndim) + taps.shape
        convolution = Convolution.of(self.shape, self._kernel_shape, mode, axes)
        self.result_shape = convolution.result
        x, own, self._result = (
            Layout.dense(self.dtype, each) for each in (self.shape, self._kernel_shape, self.result_shape)
        )
        effort, threads = effort_flags(planning), thread_count(workers)
        self._job = convolution.job(x, own, self._result, effort, threads, correlates=correlate)
        self.set_kernel(taps)

    def _dense(self, given: ArrayLike, shape: tuple[int, ...], name: str) -> Array:
        array = numpy.asarray(given)
        if array.shape != shape:
            raise ValueError(f"{name} has the shape {array.shape}, but the convolver was made for {shape}")
        if array.dtype == self.dtype and array.flags.c_contiguous and array.flags.aligned:
            return array
        if not numpy.can_cast(array.dtype, self.dtype, "same_kind"):
            raise TypeError(f"{name} holds {array.dtype}, but the convolver works in {self.dtype}: give it a `dtype`")
        return array.astype(self.dtype, order="C")

    def set_kernel(self, kernel: ArrayLike) -> None:
        """Replace the kernel with another of its shape, with no new planning."""
        self._job.set_kernel(self._dense(kernel, self._given_kernel_shape, "the kernel").reshape(self._kernel_shape))

    def __call__(self, x: ArrayLike, out: Array | None = None) -> Array:
        """Return the convolution of `x`, in `out` if that is given."""
        array = self._dense(x, self.shape, "x")
        if (layout := layout_of_out(out)) is not None:
            check_out(layout, self.result_shape, self.dtype)
        return self._job.run(array, out) if layout == self._result else copied(self._job.run(array, None), out)

    run = __call__

    @property
    def description(self) -> str:
        """The tiles, and their plans."""
        return self._job.description

    def __repr__(self) -> str:
        return f"<spfft_jit.Convolver {self.description}>"
