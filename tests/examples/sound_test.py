"""Runs the sound examples on two tones in stereo and on a recording: sound_test.py FILTER SPECTROGRAM REVERB LOG_MEL"""

import array
import itertools
import math
import pathlib
import subprocess
import sys
import tempfile
import wave

RATE, FRAMES = 16384, 20000
RECORDING = "/usr/share/sounds/freedesktop/stereo/audio-channel-front-center.oga"  # Debian's sound-theme-freedesktop
filter_program, spectrogram_program, reverb_program, log_mel_program = sys.argv[1:]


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
    assert sorted((len(column) - 1 - row) * RATE // 1024 for row in brightest) == [320, 4000]

    def mel_rows(sound):
        """From the lowest band up. Each band has four rows of pixels."""
        subprocess.run([log_mel_program, sound, picture], check=True)
        header, pixels = pathlib.Path(picture).read_bytes().split(b"\n", 1)
        width = int(header.split()[1])
        return [pixels[start : start + width] for start in range(0, len(pixels), 4 * width)][::-1]

    levels = [row[200] for row in mel_rows(source)]
    peaks = [band for band in range(1, 79) if levels[band - 1] < levels[band] >= max(levels[band + 1], 200)]
    assert peaks == [round(81 * math.log1p(hertz / 700) / math.log1p(8000 / 700)) - 1 for hertz in (320, 4000)]

    room, wet = f"{name}/room.wav", f"{name}/wet.wav"

    def echo(sound, rate):
        with wave.open(room, "wb") as response:
            response.setparams((1, 2, rate, 0, "NONE", ""))
            response.writeframes(array.array("h", [16384, *[0] * 8999, 8192]).tobytes())
        return subprocess.run([reverb_program, sound, room, wet], capture_output=True)

    assert echo(source, RATE).returncode == 0
    result = array.array("f", pathlib.Path(wet).read_bytes()[-8 * (FRAMES + 9000) :])
    for frame in range(0, FRAMES + 9000, 7):
        heard = [(gain, frame - delay) for gain, delay in ((0.5, 0), (0.25, 9000)) if 0 <= frame - delay < FRAMES]
        assert abs(result[2 * frame + 1] - sum(gain * (tone(480, at) + tone(4000, at)) for gain, at in heard)) < 2e-5
    assert b"Hz" in echo(source, 8000).stderr

    # Each room has one echo for each of its four paths, as a delay and a gain.
    rooms = {
        room: [(0, 0.5), (700, 0.25), (3000, -0.25), (10, 0.125)],
        picture: [(5, 0.25), (0, 0.5), (9000, 0.5), (1, -0.5)],
    }
    for file, echoes in rooms.items():
        taps = array.array("h", bytes(8 * (max(echoes)[0] + 1)))
        for path, (delay, gain) in enumerate(echoes):
            taps[4 * delay + path] = round(32768 * gain)
        with wave.open(file, "wb") as response:
            response.setparams((4, 2, RATE, 0, "NONE", ""))
            response.writeframes(taps.tobytes())
    subprocess.run([reverb_program, source, *rooms, wet], check=True)
    result = array.array("f", pathlib.Path(wet).read_bytes()[-8 * (FRAMES + 9000) :])
    before, after = range(0, FRAMES // 2, 7), range(FRAMES // 2 + 256 + RATE // 10, FRAMES + 9000, 7)
    for echoes, frames in zip(rooms.values(), (before, after), strict=True):
        for frame, output in itertools.product(frames, (0, 1)):
            heard = [
                (low, gain, frame - delay) for low, (delay, gain) in zip((320, 480), echoes[output::2], strict=True)
            ]
            exact = sum(gain * (tone(low, at) + tone(4000, at)) for low, gain, at in heard if 0 <= at < FRAMES)
            assert abs(result[2 * frame + output] - exact) < 2e-5

    if pathlib.Path(RECORDING).exists():
        assert echo(RECORDING, 48000).returncode == 0
        subprocess.run([spectrogram_program, wet, picture], check=True)
        header, pixels = pathlib.Path(picture).read_bytes().split(b"\n", 1)
        rows = 22 * int(header.split()[1])
        assert sum(pixels[-rows:]) > 10 * sum(pixels[:rows])  # a voice is below 1 kHz, and not above 23
        loudness = [sum(column) for column in zip(*mel_rows(RECORDING), strict=True)]
        middle = len(loudness) // 2
        assert min(max(loudness[:middle]), max(loudness[middle:])) > 3 * min(
            loudness[middle - 40 : middle + 40]
        )  # two words

    assert b"overwrite" in subprocess.run([filter_program, source, source, "1000"], capture_output=True).stderr
    assert b"overwrite" in subprocess.run([log_mel_program, source, source], capture_output=True).stderr
    assert b"cannot read" in subprocess.run([spectrogram_program, picture, filtered], capture_output=True).stderr
