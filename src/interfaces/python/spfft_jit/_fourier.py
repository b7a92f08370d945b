"""The Fourier transforms of scipy.fft."""

from __future__ import annotations

from typing import TYPE_CHECKING, SupportsIndex

from ._settings import run
from ._types import Array, Integers, Norm

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def fft(
    x: ArrayLike,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return the discrete Fourier transform along one axis.

    Parameters
    ----------
    x : array_like
        float32, float16 and complex64 are computed in single precision, and all else in double.
    n : int, optional
        The length of the transform, to which the axis is cut or padded with zeros.
    axis : int, optional
        The axis to transform.
    norm : {"backward", "ortho", "forward"}, optional
        Which direction is divided by n; "ortho" divides both by its root.
    overwrite_x : bool, optional
        Lets the result take the place of `x`.
    workers : int, optional
        The most threads to use. -1 is one for each CPU.
    plan : None
        Reserved by SciPy. Any other value is an error.
    out : ndarray, optional
        Receives the result, and is returned.
    centered : bool, optional
        Gives `fftshift(fft(ifftshift(x)))` along the axes that are transformed, with no pass for the shifts.
    """
    return run(x, out, ("fft", n, axis, norm, overwrite_x, workers, plan, centered))


def fft2(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `fftn` along the last two axes, by default."""
    return run(x, out, ("fftn", s, axes, norm, overwrite_x, workers, plan, centered))


def fftn(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `fft` along `axes`, by default all, at the lengths `s`."""
    return run(x, out, ("fftn", s, axes, norm, overwrite_x, workers, plan, centered))


def ifft(
    x: ArrayLike,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return the inverse of `fft`, whose arguments it has."""
    return run(x, out, ("ifft", n, axis, norm, overwrite_x, workers, plan, centered))


def ifft2(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `ifftn` along the last two axes, by default."""
    return run(x, out, ("ifftn", s, axes, norm, overwrite_x, workers, plan, centered))


def ifftn(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `ifft` along `axes`, by default all, at the lengths `s`."""
    return run(x, out, ("ifftn", s, axes, norm, overwrite_x, workers, plan, centered))


def rfft(
    x: ArrayLike,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return bins 0 to n // 2 of the transform of real `x`. The arguments are those of `fft`."""
    return run(x, out, ("rfft", n, axis, norm, overwrite_x, workers, plan, centered))


def rfft2(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `rfftn` along the last two axes, by default."""
    return run(x, out, ("rfftn", s, axes, norm, overwrite_x, workers, plan, centered))


def rfftn(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `rfft` along `axes`, by default all, at the lengths `s`. The last of them is the halved one."""
    return run(x, out, ("rfftn", s, axes, norm, overwrite_x, workers, plan, centered))


def irfft(
    x: ArrayLike,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return the `n` reals whose `rfft` is `x`; by default, 2 * (m - 1) for m bins. See `fft` for the rest."""
    return run(x, out, ("irfft", n, axis, norm, overwrite_x, workers, plan, centered))


def irfft2(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `irfftn` along the last two axes, by default."""
    return run(x, out, ("irfftn", s, axes, norm, overwrite_x, workers, plan, centered))


def irfftn(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `irfft` along `axes`, by default all, at the lengths `s`. The last of them is the halved one."""
    return run(x, out, ("irfftn", s, axes, norm, overwrite_x, workers, plan, centered))


def hfft(
    x: ArrayLike,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return the real spectrum of a Hermitian signal, of which `x` is the first half. See `irfft` for the rest."""
    return run(x, out, ("hfft", n, axis, norm, overwrite_x, workers, plan, centered))


def hfft2(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `hfftn` along the last two axes, by default."""
    return run(x, out, ("hfftn", s, axes, norm, overwrite_x, workers, plan, centered))


def hfftn(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `hfft` along `axes`, by default all, at the lengths `s`. The last of them is the halved one."""
    return run(x, out, ("hfftn", s, axes, norm, overwrite_x, workers, plan, centered))


def ihfft(
    x: ArrayLike,
    n: SupportsIndex | None = None,
    axis: SupportsIndex = -1,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return the inverse of `hfft`. The arguments are those of `fft`."""
    return run(x, out, ("ihfft", n, axis, norm, overwrite_x, workers, plan, centered))


def ihfft2(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `ihfftn` along the last two axes, by default."""
    return run(x, out, ("ihfftn", s, axes, norm, overwrite_x, workers, plan, centered))


def ihfftn(
    x: ArrayLike,
    s: Integers = None,
    axes: Integers = None,
    norm: Norm = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: None = None,
    out: Array | None = None,
    centered: bool = False,
) -> Array:
    """Return `ihfft` along `axes`, by default all, at the lengths `s`. The last of them is the halved one."""
    return run(x, out, ("ihfftn", s, axes, norm, overwrite_x, workers, plan, centered))
