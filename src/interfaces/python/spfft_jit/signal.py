"""The spectral functions and convolutions of `scipy.signal`, each compiled as one job.

Arguments, results, warnings and exceptions are those of SciPy 1.17, whose manual explains them. Programs filter
warnings by their first words, so those are SciPy's too. `scipy.fft.set_workers` is obeyed.
"""

from ._convolutions import fftconvolve, oaconvolve
from ._densities import csd, periodogram, welch
from ._spectra import istft, spectrogram, stft

__all__ = ["csd", "fftconvolve", "istft", "oaconvolve", "periodogram", "spectrogram", "stft", "welch"]
