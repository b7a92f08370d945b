import pathlib
import subprocess
import sys

import numpy
import pytest

soundfile = pytest.importorskip("soundfile")

EXAMPLES = pathlib.Path(__file__).parents[2] / "docs/examples"
# Debian's sound-theme-freedesktop
RECORDING = pathlib.Path("/usr/share/sounds/freedesktop/stereo/audio-channel-front-center.oga")


@pytest.mark.skipif(not RECORDING.exists(), reason="the recording is not installed")
def test_a_mask_removes_noise_from_a_voice(tmp_path):
    voice, rate = soundfile.read(RECORDING)
    noise = numpy.random.default_rng(1).normal(0, voice.std() / 2, voice.shape)
    noisy, cleaned = tmp_path / "noisy.wav", tmp_path / "cleaned.wav"
    soundfile.write(noisy, voice + noise, rate)
    subprocess.run([sys.executable, EXAMPLES / "denoise.py", noisy, cleaned], check=True)
    decibels_gained = 20 * numpy.log10(noise.std() / (soundfile.read(cleaned)[0] - voice).std())
    assert decibels_gained > 9
    for arguments, words in (
        ([noisy, noisy], b"overwrite"),
        ([tmp_path / "absent.wav", tmp_path / "out.wav"], b"absent"),
    ):
        assert (
            words in subprocess.run([sys.executable, EXAMPLES / "denoise.py", *arguments], capture_output=True).stderr
        )
