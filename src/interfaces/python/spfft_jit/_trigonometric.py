"""The cosine and sine transforms of scipy.fft."""

from __future__ import annotations

from typing import TYPE_CHECKING, SupportsIndex

from ._settings import run
from ._types import Array, Integers, Norm

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def dct(
    x: ArrayLike,
    type: int = 2,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return the discrete cosine transform of `type` 1, 2, 3 or 4 along one axis.

    `orthogonalize` weights the end points so that the matrix is orthogonal, and is on by default under norm="ortho".
    The two parts of complex input are transformed apart. The other arguments are those of `fft`.
    """
    return run(x, out, ("dct", n, axis, norm, overwrite_x, workers, None, type, orthogonalize))


def dctn(
    x: ArrayLike,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return `dct` along `axes`, by default all, at the lengths `s`."""
    return run(x, out, ("dctn", s, axes, norm, overwrite_x, workers, None, type, orthogonalize))


def idct(
    x: ArrayLike,
    type: int = 2,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return the inverse of `dct`, whose arguments it has."""
    return run(x, out, ("idct", n, axis, norm, overwrite_x, workers, None, type, orthogonalize))


def idctn(
    x: ArrayLike,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return `idct` along `axes`, by default all, at the lengths `s`."""
    return run(x, out, ("idctn", s, axes, norm, overwrite_x, workers, None, type, orthogonalize))


def dst(
    x: ArrayLike,
    type: int = 2,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return the discrete sine transform along one axis. The arguments are those of `dct`."""
    return run(x, out, ("dst", n, axis, norm, overwrite_x, workers, None, type, orthogonalize))


def dstn(
    x: ArrayLike,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return `dst` along `axes`, by default all, at the lengths `s`."""
    return run(x, out, ("dstn", s, axes, norm, overwrite_x, workers, None, type, orthogonalize))


def idst(
    x: ArrayLike,
    type: int = 2,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return the inverse of `dst`, whose arguments it has."""
    return run(x, out, ("idst", n, axis, norm, overwrite_x, workers, None, type, orthogonalize))


def idstn(
    x: ArrayLike,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
    *,
    out: Array | None = None,
) -> Array:
    """Return `idst` along `axes`, by default all, at the lengths `s`."""
    return run(x, out, ("idstn", s, axes, norm, overwrite_x, workers, None, type, orthogonalize))
