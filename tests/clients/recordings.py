"""Writes made-up music into a folder, under the names of the recordings that librosa's tests open."""

import pathlib
import sys

import numpy
import soundfile

RECORDINGS = {
    "test_audio.ogg": (44100, 2, 5),
    "test_audio.flac": (44100, 2, 5),
    "data/test1_44100.wav": (44100, 2, 4.6),
    "data/test1_22050.wav": (22050, 2, 4.6),
    "data/test2_8000.wav": (8000, 1, 30.2),
}


def music(rate, channels, seconds):
    """Two plucked notes a second, over a little noise."""
    random = numpy.random.default_rng(1)
    time = numpy.arange(int(rate * seconds))[:, None] / rate
    pitch = 220 * 2 ** (random.integers(0, 12, (int(2 * seconds) + 1, channels)) / 12)[(2 * time[:, 0]).astype(int)]
    notes = sum(numpy.sin(2 * numpy.pi * harmonic * pitch * time) / harmonic**2 for harmonic in range(1, 6))
    return 0.3 * notes * numpy.exp(-8 * (time % 0.5)) + 0.003 * random.normal(size=notes.shape)


for name, (rate, channels, seconds) in RECORDINGS.items():
    path = pathlib.Path(sys.argv[1], name)
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, music(rate, channels, seconds), rate)
