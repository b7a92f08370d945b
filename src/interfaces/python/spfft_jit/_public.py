"""The package's names, whose modules import NumPy."""

from . import _backend, _core
from ._convolver import Convolver
from ._filter import Filter
from ._fourier import (
    fft,
    fft2,
    fftn,
    hfft,
    hfft2,
    hfftn,
    ifft,
    ifft2,
    ifftn,
    ihfft,
    ihfft2,
    ihfftn,
    irfft,
    irfft2,
    irfftn,
    rfft,
    rfft2,
    rfftn,
)
from ._frames import spectrogram
from ._helpers import fftfreq, fftshift, ifftshift, next_fast_len, prev_fast_len, rfftfreq
from ._multiply import multiply_spectrum
from ._native import get_include
from ._plan import Plan
from ._settings import (
    cache_info,
    clear_cache,
    export_wisdom,
    forget_wisdom,
    get_planning,
    import_wisdom,
    set_cache_limit,
    set_planning,
)
from ._short_time import ShortTime
from ._trigonometric import dct, dctn, dst, dstn, idct, idctn, idst, idstn

__version__ = _core.__version__
__ua_domain__ = _backend.DOMAIN
__ua_function__ = _backend.call

__all__ = [
    "Convolver",
    "Filter",
    "Plan",
    "ShortTime",
    "cache_info",
    "clear_cache",
    "dct",
    "dctn",
    "dst",
    "dstn",
    "export_wisdom",
    "fft",
    "fft2",
    "fftfreq",
    "fftn",
    "fftshift",
    "forget_wisdom",
    "get_include",
    "get_planning",
    "hfft",
    "hfft2",
    "hfftn",
    "idct",
    "idctn",
    "idst",
    "idstn",
    "ifft",
    "ifft2",
    "ifftn",
    "ifftshift",
    "ihfft",
    "ihfft2",
    "ihfftn",
    "import_wisdom",
    "irfft",
    "irfft2",
    "irfftn",
    "multiply_spectrum",
    "next_fast_len",
    "prev_fast_len",
    "rfft",
    "rfft2",
    "rfftfreq",
    "rfftn",
    "set_cache_limit",
    "set_planning",
    "spectrogram",
]
