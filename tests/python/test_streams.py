"""Spectrograms, against their definition in NumPy."""

import numpy
import pytest
import spfft_jit
from hypothesis import given, settings
from hypothesis import strategies as st

TYPES = st.sampled_from(["f4", "f8", "c8", "c16", "i2"])


def noise(shape, dtype):
    values = numpy.random.default_rng(numpy.prod(shape)).uniform(-99, 99, (2, *shape))
    return (values[0] + 1j * values[1] if dtype[0] == "c" else values[0]).astype(dtype)


def assert_close(ours, exact):
    assert ours.shape == exact.shape
    limit = 2e-6 if ours.dtype.char in "fF" else 1e-14
    assert numpy.linalg.norm((ours - exact).ravel()) <= limit * numpy.linalg.norm(exact.ravel())


@pytest.mark.filterwarnings("ignore:the last axis of x has")
@given(st.data(), TYPES, st.sampled_from(["spectrum", "magnitude", "power"]), st.sampled_from([(), (2,), (2, 3)]))
@settings(max_examples=120)
def test_spectrogram(data, dtype, output, channels):
    length, hop, padding, samples = (data.draw(st.integers(*ends)) for ends in ((1, 80), (1, 90), (0, 50), (0, 2000)))
    n = length + padding
    bins = data.draw(st.none() | st.integers(n // 4 + 1, n // 2 + 1))
    x = noise((samples, *channels[::-1]), dtype).T
    window = numpy.hanning(length + 2)[1:-1]
    starts = numpy.arange(0, samples - length + 1, hop)
    frames = x[..., starts[:, None] + numpy.arange(length)] * window
    exact = (numpy.fft.fft if dtype[0] == "c" else numpy.fft.rfft)(frames, n)[..., :bins]
    exact = exact if output == "spectrum" else abs(exact) ** (2 if output == "power" else 1)
    assert_close(spfft_jit.spectrogram(x, window, hop, n, bins=bins, output=output), exact)


@pytest.mark.parametrize("fault", [{"hop": 0}, {"n": 3}, {"bins": 4}, {"output": "db"}, {"window": [1j]}, {"x": 1}])
def test_a_spectrogram_names_the_bad_argument(fault):
    with pytest.raises(ValueError, match=f"^{next(iter(fault))} must"):
        spfft_jit.spectrogram(**{"x": numpy.ones(9), "window": numpy.ones(4), "hop": 2, **fault})


def test_a_spectrogram_takes_an_axis_and_says_what_is_wrong_with_its_window_or_its_axis():
    with pytest.raises(ValueError, match=r"window must hold the weights.*get_window\('hann'"):
        spfft_jit.spectrogram(numpy.ones(1000), "hann", 100)
    stereo = noise((1000, 2), "i2")
    down, along = (spfft_jit.spectrogram(x, numpy.ones(40), 16, axis=axis) for x, axis in ((stereo, 0), (stereo.T, 1)))
    assert down.shape == (2, 61, 21) and (down == along).all()
    with pytest.warns(UserWarning, match="2 samples, fewer than a frame of 400.*another axis"):
        assert spfft_jit.spectrogram(numpy.ones((16000, 2)), numpy.ones(400), 160).shape == (16000, 0, 201)
