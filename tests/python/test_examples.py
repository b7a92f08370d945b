import pathlib
import subprocess
import sys

import numpy
import pytest

EXAMPLES = pathlib.Path(__file__).parents[2] / "docs/examples"
# Debian's sound-theme-freedesktop
RECORDING = pathlib.Path("/usr/share/sounds/freedesktop/stereo/audio-channel-front-center.oga")


@pytest.mark.skipif(not RECORDING.exists(), reason="the recording is not installed")
def test_a_mask_removes_noise_from_a_voice(tmp_path):
    soundfile = pytest.importorskip("soundfile")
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


def test_a_blurred_photograph_is_sharpened(tmp_path):
    data, images, ndimage = map(pytest.importorskip, ("skimage.data", "PIL.Image", "scipy.ndimage"))
    scene = data.camera().astype(float)
    y, x = numpy.ogrid[-6:7, -6:7]
    lens = x * x + y * y <= 36
    picture = ndimage.convolve(scene, lens / lens.sum()).round()
    blurred, sharpened = tmp_path / "blurred.png", tmp_path / "sharpened.png"
    images.fromarray(picture.astype(numpy.uint8)).save(blurred)
    subprocess.run([sys.executable, EXAMPLES / "deblur.py", blurred, sharpened, "6"], check=True)
    result = numpy.asarray(images.open(sharpened))[..., 0]
    assert 20 * numpy.log10((picture - scene).std() / (result - scene).std()) > 3
    for arguments, words in (
        ([blurred, blurred, "6"], b"overwrite"),
        ([blurred, sharpened, "0"], b"radius"),
        ([tmp_path / "absent.png", sharpened, "6"], b"absent"),
    ):
        assert words in subprocess.run([sys.executable, EXAMPLES / "deblur.py", *arguments], capture_output=True).stderr
