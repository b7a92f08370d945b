"""Fourier transforms compiled for your CPU, with the names and arguments of `scipy.fft`.

>>> spfft_jit.rfft([1.0, 1.0, 1.0, 1.0]).real
array([4., 0., 0.])

`spfft_jit.signal` and `spfft_jit.audio` have whole jobs, such as `fftconvolve` and `melspectrogram`, with the arguments
of SciPy and librosa. After `patch`, NumPy, SciPy and librosa themselves run on spfft.

The first call of a shape makes a quick plan; `set_planning("measure")` makes faster ones. Their trace goes to the
logger "spfft_jit".
"""

import importlib
import sys
from typing import TYPE_CHECKING

from ._patch import patch as patch
from ._patch import unpatch as unpatch

if TYPE_CHECKING:
    from . import audio as audio
    from . import signal as signal
    from ._public import *  # noqa: F403
    from ._public import __version__ as __version__
else:
    _SPECIAL = ("__version__", "__ua_domain__", "__ua_function__")

    def _load() -> None:
        public = importlib.import_module(f"{__name__}._public")
        globals().update({name: getattr(public, name) for name in (*public.__all__, *_SPECIAL)})
        globals()["__all__"] = sorted([*public.__all__, "patch", "unpatch"])

    def __getattr__(name: str) -> object:
        # These two are not in __all__, since programs have such names of their own.
        if name in ("audio", "signal"):
            return importlib.import_module(f"{__name__}.{name}")
        if name in (*_SPECIAL, "__all__") or not name.startswith("_"):
            _load()
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    # Under `python -m spfft_jit`, the program may yet set variables that NumPy reads as it loads, like OMP_NUM_THREADS.
    if getattr(sys, "argv", [])[:1] != ["-m"]:
        _load()
