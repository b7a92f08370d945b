from __future__ import annotations

import operator
import os
import warnings
from copy import deepcopy
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy

from . import _core
from ._arguments import working_type
from ._library import DOUBLE, PREFER_WISDOM, REAL, effort_flags, traced
from ._recipes import check_out, layout_of_out
from ._responses import Responses, read_matrix
from ._types import Array, Effort

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_core.count_fork)

_Stored = list[tuple[int, int, bytes]]


class _Settings(NamedTuple):
    channels: tuple[int, int] | None
    max_taps: int
    block: int
    planning: Effort
    axis: int
    first_type: str  # before any complex numbers came
    is_type_given: bool


class _State(NamedTuple):
    history: Array  # interleaved
    heard: Responses
    coming: Responses
    fade_left: int

    @classmethod
    def of_bytes(
        cls, dtype: numpy.dtype[Any], history: bytes, heard: _Stored, coming: _Stored, fade_left: int
    ) -> _State:
        def read(responses: _Stored) -> Responses:
            return [(source, output, numpy.frombuffer(taps, dtype)) for source, output, taps in responses]

        return cls(numpy.frombuffer(history, dtype), read(heard), read(coming), fade_left)


def _count(value: int, name: str) -> int:
    if not 0 <= operator.index(value) < 2**63:
        raise ValueError(f"{name} is a number of samples, not {value}")
    return operator.index(value)


def _contiguous(samples: Array, dtype: numpy.dtype[Any]) -> Array:
    flags = samples.flags
    if samples.dtype == dtype and flags.c_contiguous and flags.aligned:
        return samples
    return samples.astype(dtype, order="C", casting="same_kind")


def _of_type(responses: Responses, dtype: numpy.dtype[Any]) -> Responses:
    return [(source, output, _contiguous(taps, dtype)) for source, output, taps in responses]


def _new_stream(settings: _Settings, dtype: numpy.dtype[Any], responses: Responses) -> _core.Stream:
    flags = effort_flags(settings.planning) & ~PREFER_WISDOM
    flags |= (REAL if dtype.kind == "f" else 0) | (DOUBLE if dtype.char in "dD" else 0)
    inputs, outputs = settings.channels or (1, 1)
    return traced(_core.Stream, _of_type(responses, dtype), inputs, outputs, settings.max_taps, settings.block, flags)


def _stream_in(state: _State, settings: _Settings, dtype: numpy.dtype[Any]) -> _core.Stream:
    inputs, outputs = settings.channels or (1, 1)
    heard = state.heard
    if inputs == outputs == 1:  # at their full length, they are taken whatever they hold, as they were at first
        heard = [(0, 0, numpy.pad(taps, (0, settings.max_taps - taps.size))) for _, _, taps in heard]
    stream = _new_stream(settings, dtype, heard)
    if state.history.any():
        stream.run_interleaved(_contiguous(state.history, dtype), numpy.empty((settings.max_taps - 1, outputs), dtype))
    if state.fade_left > 0:
        stream.set_taps(_of_type(state.coming, dtype), state.fade_left)
    return stream


class Filter:
    """A streaming filter with no delay: `y[t]` is the sum of `taps[j] * x[t - j]`, over all that has come in.

    >>> echo = Filter([1.0, 0.0, 0.5])
    >>> echo([1.0, 0.0]), echo([0.0, 0.0])
    (array([1., 0.]), array([0.5, 0. ]))

    Threads that share a filter take turns. A copy or a pickle has the same state, and goes on alone.

    Parameters
    ----------
    taps : array_like
        The shape (n,) is one response. The shape (channels, n) gives each channel its own response. The shape
        (outputs, inputs, n) is a matrix, in which each output is the sum over the inputs. In nested lists the
        responses may differ in length, and None stands for an absent one.
    block : int, optional
        A hint for speed: the usual length of a call, or 0 if that is unknown.
    dtype : dtype, optional
        The type to compute in, by default that of the taps. Without a `dtype`, real taps also take a complex signal,
        and the results are complex from then until `reset`.
    planning : str, optional
        See `set_planning`.
    max_taps : int, optional
        The longest response that `set_taps` may bring, by default the longest of `taps`.
    axis : int, optional
        With several channels, the axis of a signal that is time: -1 for a row for each channel, or 0 for interleaved
        channels.
    """

    def __init__(
        self,
        taps: ArrayLike,
        block: int = 0,
        *,
        dtype: DTypeLike | None = None,
        planning: Effort = "estimate",
        max_taps: int | None = None,
        axis: int = -1,
    ) -> None:
        matrix = read_matrix(taps)
        rank = 1 if matrix.channels is None else 2
        if not -rank <= operator.index(axis) < rank:
            raise ValueError(f"axis is {axis}, but this filter's signals have {rank} dimensions")
        self.dtype = working_type(matrix.common_type() if dtype is None else numpy.dtype(dtype))
        most = matrix.longest() if max_taps is None else _count(max_taps, "max_taps")
        if most == 0:
            raise ValueError("a filter needs at least 1 tap, or a max_taps for taps to come")
        self._settings = _Settings(
            matrix.channels, most, _count(block, "block"), planning, axis % rank, self.dtype.name, dtype is not None
        )
        self._stream = _new_stream(self._settings, self.dtype, matrix.responses)

    def __call__(self, x: ArrayLike, out: Array | None = None) -> Array:
        """Take in the next samples, and return as many results; in `out`, which may be `x`, if that is given."""
        samples = numpy.asarray(x)
        shape = self._result_shape(samples.shape)
        dtype = self.dtype if samples.dtype is self.dtype else self._type_for(samples.dtype, "signal")
        if out is not None and (layout := layout_of_out(out)) is not None:
            check_out(layout, shape, dtype)
        samples = _contiguous(samples, dtype)
        if dtype is not self.dtype:
            self._stream, self.dtype = _stream_in(self._state(), self._settings, dtype), dtype
        is_direct = (
            out is not None
            and out.dtype == dtype
            and out.flags.carray
            and (out is samples or not numpy.may_share_memory(out, samples))
        )
        result = out if out is not None and is_direct else numpy.empty(shape, dtype)
        (self._stream.run_planar if self._settings.axis else self._stream.run_interleaved)(samples, result)
        if out is None or is_direct:
            return result
        out[...] = result
        return out

    run = __call__

    def set_taps(self, taps: ArrayLike, fade: int = 0) -> None:
        """Change the taps, on the same history.

        Over the next `fade` samples, the output moves in a straight line from what is heard now to what these taps
        would have given all along. Taps that are too long, or not finite, raise a ValueError, and the old ones stay.
        Another thread may run the filter meanwhile.
        """
        matrix = read_matrix(taps)
        if matrix.channels != self._settings.channels:
            wanted, given = (
                "one response" if own is None else "{} inputs and {} outputs".format(*own)
                for own in (self._settings.channels, matrix.channels)
            )
            raise ValueError(f"the filter has {wanted}, but these taps have {given}")
        kind = matrix.common_type()
        dtype = self._type_for(kind, "response") if kind.kind == "c" and self.dtype.kind == "f" else self.dtype
        stream = self._stream if dtype == self.dtype else _stream_in(self._state(), self._settings, dtype)
        stream.set_taps(_of_type(matrix.responses, dtype), _count(fade, "fade"))
        self._stream, self.dtype = stream, dtype

    def reset(self) -> None:
        """Forget all that has come in, and end any fade."""
        self._stream.reset()
        if self.dtype.name == self._settings.first_type:
            return
        heard = self._state().heard
        if not any(taps.imag.any() for _, _, taps in heard):
            dtype = numpy.dtype(self._settings.first_type)
            state = _State(numpy.zeros(0), [(source, output, taps.real) for source, output, taps in heard], [], 0)
            self._stream, self.dtype = _stream_in(state, self._settings, dtype), dtype

    def copy(self) -> Filter:
        """Return another filter in the same state."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _stream=self._stream.copy())
        return twin

    __copy__ = copy

    @property
    def description(self) -> str:
        """Its partitions, its memory, and how long a NaN can stay."""
        return self._stream.description

    def __repr__(self) -> str:
        return f"<spfft_jit.Filter {self.description}>"

    def __deepcopy__(self, memo: dict[int, object]) -> Filter:
        twin = memo[id(self)] = self.copy()
        vars(twin).update(deepcopy(self._other_attributes(), memo))
        return twin

    # Users store this, so it holds only taps and samples, as bytes that any NumPy reads, under names that must stay.
    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": 1,
            "dtype": self.dtype.name,
            "settings": self._settings._asdict(),
            "state": self._stream.copy().state(),
            "more": self._other_attributes(),
        }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if stored["format"] != 1:
            raise ValueError(f"this Filter was pickled in format {stored['format']}, by a later release of spfft_jit")
        vars(self).update(stored["more"])
        self.dtype = numpy.dtype(stored["dtype"])
        self._settings = _Settings(**stored["settings"])
        self._stream = _stream_in(_State.of_bytes(self.dtype, *stored["state"]), self._settings, self.dtype)

    def _other_attributes(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("dtype", "_settings", "_stream")}

    def _state(self) -> _State:
        return _State.of_bytes(self.dtype, *self._stream.copy().state())

    def _result_shape(self, shape: tuple[int, ...]) -> tuple[int, ...]:
        channels, axis = self._settings.channels, self._settings.axis
        if channels is None:
            if len(shape) != 1:
                raise ValueError(
                    f"x must have one dimension, not {len(shape)}: for channels, give the taps an axis for them"
                )
            return shape
        if len(shape) != 2 or shape[1 - axis] != channels[0]:
            wanted = f"({channels[0]}, samples)" if axis else f"(samples, {channels[0]})"
            raise ValueError(f"x must have the shape {wanted}, not {shape}: the filter's axis= says which is time")
        return (channels[1], shape[1]) if axis else (shape[0], channels[1])

    def _type_for(self, given: numpy.dtype[Any], what: str) -> numpy.dtype[Any]:
        if given.kind == "c" and self.dtype.kind == "f":
            if self._settings.is_type_given:
                raise TypeError(f"a filter with dtype={self.dtype.name} cannot take a complex {what}: leave dtype= out")
            return numpy.promote_types(self.dtype, working_type(given))
        if given.char in "dDgG" and self.dtype.char in "fF" and not self._settings.is_type_given:
            warnings.warn(
                f"the {what} is {given.name}, but the filter works in {self.dtype.name}, after its taps. "
                "Give it a dtype= to keep all the digits, or to say that this is meant",
                stacklevel=3,
            )
        return self.dtype
