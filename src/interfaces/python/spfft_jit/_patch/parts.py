"""The functions that we replace, and the versions of their libraries that we know."""

from __future__ import annotations

import functools
import re
import sys
import types
from collections.abc import Callable
from typing import Any, NamedTuple

from .swap import Swap, Target, parameters_of

Version = tuple[int, ...]

# The oldest, and the first that may mean something else by the same arguments.
_VERSIONS = {"numpy": ((1, 23), (3, 0)), "scipy": ((1, 9), (2, 0)), "librosa": ((0, 11), (2, 0))}


class Unexpected(Exception):
    pass


def version_of(library: str) -> Version:
    return tuple(map(int, re.findall(r"\d+", str(getattr(sys.modules[library], "__version__", "")))[:2]))


def _function_at(module: types.ModuleType, target: Target) -> types.FunctionType:
    try:
        found: Any = functools.reduce(getattr, target.path.split("."), module)
    except AttributeError:
        raise Unexpected(f"it has no {target.path}") from None
    for _ in range(8):
        found = getattr(found, "__wrapped__", found)
    is_its_own = isinstance(found, types.FunctionType) and found.__globals__["__name__"].startswith(module.__name__)
    if not is_its_own or parameters_of(found.__code__) != target.parameters.split():
        raise Unexpected(f"its {target.path} is not the function that we know")
    function: types.FunctionType = found
    return function


class Part(NamedTuple):
    """It is replaced whole, or not at all."""

    name: str
    module: str
    targets: Callable[[Version], list[Target]]

    @property
    def modules(self) -> tuple[str, str]:
        return self.module.partition(".")[0], self.module

    def is_loaded(self, just_loaded: str | None) -> bool:
        return all(
            (module := sys.modules.get(name)) is not None
            and (name == just_loaded or not getattr(getattr(module, "__spec__", None), "_initializing", False))
            for name in self.modules
        )

    def swaps(self) -> list[Swap]:
        library = self.modules[0]
        version, (oldest, unknown) = version_of(library), _VERSIONS[library]
        if not oldest <= version < unknown:
            given = getattr(sys.modules[library], "__version__", None)
            raise Unexpected(
                f"we know {library} from {oldest[0]}.{oldest[1]} and below {unknown[0]}, and this is {given}"
            )
        return [Swap(_function_at(sys.modules[self.module], target), target) for target in self.targets(version)]


def _numpy_fft(version: Version) -> list[Target]:
    """`hfft` and `ihfft` call these."""
    module, out = ("numpy_fft", " out") if version >= (2, 0) else ("numpy_1_fft", "")
    return [
        Target(
            f"_pocketfft.{name}{rank}",
            ("a s axes norm" if rank else "a n axis norm") + out,
            f"{module}.{name}{rank}",
            f"numpy.fft.{name}{rank}",
        )
        for name in ("fft", "ifft", "rfft", "irfft")
        for rank in ("", "2", "n")
    ]


def _scipy_fft(version: Version) -> list[Target]:
    """Both `scipy.fftpack` and the default back end of `scipy.fft` call these."""
    engine = "_duccfft" if version >= (1, 18) else "_pocketfft"
    targets = [
        Target(
            f"{engine}.basic.r2r_fftpack",
            "forward x n axis norm overwrite_x",
            "scipy_fft.packed",
            ("scipy.fftpack.irfft", "scipy.fftpack.rfft"),
        )
    ]
    for rank, shape in (("", "n axis"), ("n", "s axes")):
        shared = f"{shape} norm overwrite_x workers"
        for kind, *names in (("c2c", "ifft", "fft"), ("r2c", "ihfft", "rfft"), ("c2r", "irfft", "hfft")):
            back, forward = (f"scipy.fft.{name}{rank}" for name in names)
            path = f"{engine}.basic.{kind}{rank}"
            targets.append(Target(path, f"forward x {shared} * plan", f"scipy_fft.{kind}{rank}", (back, forward)))
        back, forward = (f"scipy.fft.{way}dct{rank}, {way}dst{rank}" for way in ("i", ""))
        path, parameters = f"{engine}.realtransforms._r2r{rank}", f"forward transform x type {shared} orthogonalize"
        targets.append(Target(path, parameters, f"scipy_fft.r2r{rank}", (back, forward)))
    return targets


def _named(module: str, prefix: str, **functions: str) -> Callable[[Version], list[Target]]:
    return lambda _: [Target(name, names, f"{module}.{name}", prefix + name) for name, names in functions.items()]


def _short_time_fft(version: Version) -> list[Target]:
    """`stft` calls `stft_detrend`."""
    methods = (
        ("stft_detrend", "self x detr p0 p1 * k_offset padding axis", "stft"),
        ("spectrogram", "self x y detr * p0 p1 k_offset padding axis", "spectrogram"),
        ("istft", "self S k0 k1 * f_axis t_axis", "istft"),
    )
    return [
        Target(f"ShortTimeFFT.{name}", names, f"short_time_fft.{name}", f"scipy.signal.ShortTimeFFT.{title}")
        for name, names, title in (methods if version >= (1, 12) else ())
    ]


_SEGMENTS = "fs window nperseg noverlap nfft"
_DENSITY = f"{_SEGMENTS} detrend return_onesided scaling axis"
_FRAMES = "win_length window center"

PARTS = (
    Part("numpy.fft", "numpy.fft", _numpy_fft),
    Part("scipy.fft", "scipy.fft", _scipy_fft),
    Part(
        "the convolutions of scipy.signal",
        "scipy.signal",
        _named("scipy_signal", "scipy.signal.", fftconvolve="in1 in2 mode axes", oaconvolve="in1 in2 mode axes"),
    ),
    Part(
        "the spectral functions of scipy.signal",
        "scipy.signal",
        _named(
            "scipy_signal",
            "scipy.signal.",
            stft=f"x {_SEGMENTS} detrend return_onesided boundary padded axis scaling",
            istft=f"Zxx {_SEGMENTS} input_onesided boundary time_axis freq_axis scaling",
            spectrogram=f"x {_DENSITY} mode",
            welch=f"x {_DENSITY} average",
            csd=f"x y {_DENSITY} average",
            periodogram="x fs window nfft detrend return_onesided scaling axis",
        ),
    ),
    Part("scipy.signal.ShortTimeFFT", "scipy.signal", _short_time_fft),
    Part(
        "librosa's short-time transforms",
        "librosa.core.spectrum",
        _named(
            "librosa_jobs",
            "librosa.",
            stft=f"y * n_fft hop_length {_FRAMES} dtype pad_mode out",
            istft="stft_matrix * hop_length win_length n_fft window center dtype length out",
            _spectrogram=f"* y S n_fft hop_length power {_FRAMES} pad_mode",
        ),
    ),
    Part(
        "librosa's mel spectrogram",
        "librosa.feature.spectral",
        _named(
            "librosa_jobs",
            "librosa.feature.",
            melspectrogram=f"* y sr S n_fft hop_length {_FRAMES} pad_mode power **kwargs",
        ),
    ),
)
