"""Runs the two sound examples on a stereo file of two tones: sound_test.py FILTER SPECTROGRAM."""

import array
import math
import pathlib
import subprocess
import sys
import tempfile
import wave

RATE, FRAMES = 16384, 20000
filter_program, spectrogram_program = sys.argv[1:]


def tone(hertz, frame):
    return 0.4 * math.sin(2 * math.pi * hertz * frame / RATE)


with tempfile.TemporaryDirectory() as name:
    source, filtered, picture = (str(pathlib.Path(name) / file) for file in ("in.wav", "out.wav", "out.pgm"))
    with wave.open(source, "wb") as sound:
        sound.setparams((2, 2, RATE, FRAMES, "NONE", ""))
        samples = (tone(low, frame) + tone(4000, frame) for frame in range(FRAMES) for low in (320, 480))
        sound.writeframes(array.array("h", (round(32768 * sample) for sample in samples)).tobytes())

    subprocess.run([filter_program, source, filtered, "1000"], check=True)
    result = array.array("f", pathlib.Path(filtered).read_bytes()[-8 * FRAMES :])
    for channel, low in enumerate((320, 480)):
        assert max(abs(result[2 * frame + channel] - tone(low, frame)) for frame in range(300, FRAMES - 300)) < 2e-4

    subprocess.run([spectrogram_program, source, picture], check=True)
    header, pixels = pathlib.Path(picture).read_bytes().split(b"\n", 1)
    column = pixels[5 :: int(header.split()[1])]
    brightest = sorted(range(len(column)), key=column.__getitem__)[-2:]
    assert sorted((len(column) - row) * RATE // 1024 for row in brightest) == [320, 4000]

    assert b"overwrite" in subprocess.run([filter_program, source, source, "1000"], capture_output=True).stderr
    assert b"cannot read" in subprocess.run([spectrogram_program, picture, filtered], capture_output=True).stderr
