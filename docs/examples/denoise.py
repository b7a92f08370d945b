"""Removes steady noise from a sound file with a mask: python denoise.py IN.wav OUT.wav

It needs `pip install soundfile`, and a recording that has pauses.
"""

import pathlib
import sys

import numpy
import soundfile
import spfft_jit
from numpy.typing import NDArray


def denoise(channels: NDArray[numpy.float32], rate: int) -> NDArray[numpy.float32]:
    length = spfft_jit.next_fast_len(rate // 40)
    window = numpy.hanning(length + 1)[:-1]
    stft = spfft_jit.ShortTime(window, hop=length // 4, dtype="float32", center="reflect")
    spectra = stft(channels)  # channels by frames by bins
    powers = abs(spectra) ** 2

    # Noise has exponentially distributed powers, so a fifth of them lie below -ln(0.8) times their mean.
    noise = numpy.quantile(powers, 0.2, axis=-2, keepdims=True) / -numpy.log(0.8)
    mask = (1 - 3 * noise / (powers + 1e-20)).clip(min=0.05)
    return stft.inverse(spectra * mask, channels.shape[-1])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: python denoise.py IN.wav OUT.wav")
    source, target = map(pathlib.Path, sys.argv[1:])
    try:
        if target.exists() and target.samefile(source):
            sys.exit("the output would overwrite the input")
        samples, rate = soundfile.read(source, dtype="float32", always_2d=True)
        soundfile.write(target, denoise(samples.T, rate).T, rate)
    except (OSError, TypeError, ValueError, soundfile.LibsndfileError) as error:
        sys.exit(str(error))
