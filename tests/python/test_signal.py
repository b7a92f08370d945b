"""spfft_jit.signal against scipy.signal."""

import functools
import inspect
import subprocess
import sys
import warnings

import numpy
import pytest
import spfft_jit
from draws import inverse_call, spectral_call
from namesakes import CALLS, Draw, assert_close, both_results
from spfft_jit._windows import named_window

pytest.importorskip("scipy", "1.17")
import scipy.fft  # noqa: E402
import scipy.signal  # noqa: E402


def check(name, arguments, options, scale=0, weight_of=lambda: 1):
    results = both_results(getattr(spfft_jit.signal, name), getattr(scipy.signal, name), arguments, options)
    if results is None:
        return 0
    ours, theirs, about = results
    assert len(ours) == len(theirs)
    for own, expected in zip(ours, theirs, strict=True):
        if all(x.size for x in arguments):
            is_single = any(numpy.asarray(x).dtype.char in "fF" for x in (*arguments, options.get("window")))
            # SciPy keeps the precision of a float32 window or signal for some steps of a result in double.
            cast = (
                (lambda x: x.astype(x.dtype.char.replace("d", "f").replace("D", "F"))) if is_single else numpy.asarray
            )
            assert own.dtype == expected.dtype, about
            assert_close(
                cast(own), cast(expected), about, **({"scale": scale, "weight": weight_of()} if own is ours[-1] else {})
            )
        else:
            assert (own.shape, own.dtype) == (expected.shape, expected.dtype), about
    return 1


def size_of_plain_result(name, arguments, options):
    """Detrending a few points, or a median, may leave nothing but rounding."""
    results = both_results(
        *[getattr(scipy.signal, name)] * 2,
        arguments,
        options | {"detrend": False} | ({"average": "mean"} if "average" in options else {}),
    )
    return 0 if results is None else numpy.linalg.norm(numpy.nan_to_num(results[0][-1]).astype(complex))


@pytest.mark.parametrize("name", ["stft", "spectrogram", "welch", "csd", "periodogram"])
def test_random_calls(name):
    compared = 0
    for seed in range(CALLS):
        draw = Draw(seed)
        arguments, options = spectral_call(name, draw)
        compared += check(name, arguments, options, size_of_plain_result(name, arguments, options))
    assert compared > CALLS / 3


def roots_of_weights(spectra, options):
    """Each sample is divided by its weight, and so is its rounding error. Steady segments show that weight."""
    steady = numpy.zeros(spectra.shape, complex)
    numpy.moveaxis(steady, options["freq_axis"], 0)[0] = 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        magnified = abs(scipy.signal.istft(steady, **options)[1])
    return 1 / magnified.clip(min=numpy.median(magnified[magnified > 0])) if magnified.any() else 1


def test_random_inverses():
    compared = 0
    for seed in range(CALLS):
        draw = Draw(seed)
        spectra, options = inverse_call(draw)
        compared += check("istft", [spectra], options, weight_of=functools.partial(roots_of_weights, spectra, options))
    assert compared > CALLS / 3


@pytest.mark.parametrize("mode", ["angle", "phase"])
def test_phases(mode):
    x = Draw(1).noise((2, 900), "c16")
    assert check("spectrogram", [x], {"mode": mode, "return_onesided": False, "nperseg": 50})


@pytest.mark.parametrize("name", spfft_jit.signal.__all__)
def test_signatures_are_scipys(name):
    ours, theirs = (inspect.signature(getattr(module, name)).parameters for module in (spfft_jit.signal, scipy.signal))
    assert [(p.name, p.kind, p.default) for p in ours.values()] == [
        (p.name, p.kind, p.default) for p in theirs.values()
    ]


@pytest.mark.parametrize(
    "window",
    [
        "box",
        "bartlett",
        "hann",
        "hamming",
        "blackman",
        "blackmanharris",
        "nuttall",
        "flattop",
        "tukey",
        ("tukey", 0),
        ("tukey", 2),
        ("kaiser", 9),
        4.5,
        ("chebwin", 80),
        "hann_symmetric",
        ("tukey_symmetric", 0.3),
    ],
)
def test_named_windows(window):
    for length in (1, 2, 3, 16, 33):
        ours = named_window(window, length)
        assert abs(ours - scipy.signal.get_window(window, length)).max() < 1e-15


def test_long_signals_take_compiled_plans_and_threads():
    x = Draw(2).noise((2, 300_000), "i2")
    with scipy.fft.set_workers(2):
        assert check("welch", [x], {"nperseg": 1000}) and check("csd", [x[0], x[1]], {}) and check("stft", [x], {})
        assert check("istft", [scipy.signal.stft(x)[2]], {})


def test_a_warning_points_at_the_caller():
    for call in (spfft_jit.signal.welch, spfft_jit.signal.stft, spfft_jit.signal.spectrogram):
        with pytest.warns(UserWarning, match="nperseg.*is greater than") as caught:
            call(numpy.ones(100))
        assert caught[0].filename == __file__


def test_only_numpy_is_needed():
    program = """
import sys
sys.modules.update(dict.fromkeys(["scipy", "librosa"]))
import numpy, spfft_jit
x = numpy.ones(4096)
assert abs(spfft_jit.signal.welch(x, detrend=False, scaling="spectrum")[1][0] - 1) < 1e-14
assert spfft_jit.audio.melspectrogram(y=x).shape == (128, 9)
for call, error, words in (
    (lambda: spfft_jit.signal.welch(x, window=("chebwin", 80)), ValueError, "install"),
    (lambda: spfft_jit.audio.stft(x, hop_length=0), spfft_jit.audio.ParameterError, "hop_length"),
):
    try:
        call()
    except error as raised:
        assert words in str(raised)
    else:
        sys.exit(words)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
