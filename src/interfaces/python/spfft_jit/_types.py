"""The types that the package's signatures share."""

from collections.abc import Iterable
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias

import numpy

Array: TypeAlias = "numpy.ndarray[Any, numpy.dtype[Any]]"
Integers: TypeAlias = SupportsIndex | Iterable[SupportsIndex] | None
Norm: TypeAlias = Literal["backward", "ortho", "forward"] | None
Mode: TypeAlias = Literal["full", "same", "valid"]
Effort: TypeAlias = Literal["quick", "estimate", "measure", "patient"]


class Kept(Protocol):
    """As much of a recipe as the cache needs."""

    def __call__(self, x: Array, out: "Array | None") -> Array: ...
    @property
    def bytes(self) -> int: ...


class Recipe(Kept, Protocol):
    """What a call comes to, for arrays of one layout."""

    def watch_for_faults(self) -> None: ...
    @property
    def description(self) -> str: ...


class PairRecipe(Protocol):
    """The same for a job on two arrays."""

    def __call__(self, x: Array, other: Array, out: "Array | None", /) -> Array: ...
    @property
    def description(self) -> str: ...
    @property
    def bytes(self) -> int: ...
