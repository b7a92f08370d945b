"""spfft_jit.signal against scipy.signal."""

import functools
import inspect
import subprocess
import sys
import warnings

import numpy
import pytest
import spfft_jit
from namesakes import CALLS, Draw, assert_close, both_results
from spfft_jit._windows import named_window

pytest.importorskip("scipy", "1.17")
import scipy.fft  # noqa: E402
import scipy.signal  # noqa: E402

TYPES = ("f4", "f4", "f8", "f8", "c8", "c16", "i2", "i2", "i1", "u1", "i4", "i8", "u2", ">f4")
WINDOWS = (
    "hann",
    "hamming",
    "boxcar",
    "blackman_symmetric",
    ("tukey", 0.3),
    ("kaiser", 5),
    "flattop",
    "triang",
    "nope",
)


def signal_and_axis(draw, longest=400):
    shape = [draw.one_of(1, 2, 3) for _ in range(draw.one_of(0, 0, 1, 2))]
    axis = draw.randint(0, len(shape))
    shape.insert(axis, draw.one_of(0, 1, 2, 5) if draw.one_in(12) else draw.randint(6, longest))
    return draw.noise(shape, draw.choice(TYPES)), axis - draw.one_of(0, len(shape))


def window_options(draw):
    length = draw.one_of(1, 3, 4) if draw.one_in(15) else draw.randint(5, 70)
    weights = draw.noise((length,), draw.one_of("f8", "f8", "f8", "f4", "c16")) + 2
    options = {"window": weights} if draw.one_in(4) else draw.some_of(window=draw.choice(WINDOWS))
    options |= {} if draw.one_in(8) else {"nperseg": length}
    return options | draw.some_of(noverlap=draw.randint(-length // 3, length), nfft=length + draw.randint(-1, 40))


def density_options(draw):
    detrend = draw.one_of(False, False, "constant", "constant", "linear", lambda frames: frames[::-1] * 0.5)
    return draw.some_of(fs=draw.one_of(8000, 0.25), detrend=detrend, return_onesided=draw.one_in(2))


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
        x, axis = signal_and_axis(draw, 90 if name == "periodogram" else 400)
        arguments, options = [x], {"axis": axis} | window_options(draw) | density_options(draw)
        options |= draw.some_of(scaling=draw.one_of("spectrum", "psd" if name == "stft" else "density"))
        if name == "stft":
            options |= draw.some_of(boundary=draw.one_of(None, "even", "odd", "constant"), padded=draw.one_in(2))
        if name == "spectrogram":
            options |= draw.some_of(mode=draw.one_of("complex", "magnitude", "psd"))
        if name in ("welch", "csd"):
            options |= draw.some_of(average=draw.one_of("median", "mean"))
        if name == "periodogram":
            options = {key: value for key, value in options.items() if key not in ("nperseg", "noverlap")}
        if name == "csd":
            shape = list(x.shape)
            if draw.one_in(2):
                shape[axis] = draw.randint(0, 400)
            elif draw.one_in(2):
                shape = [count if at == axis % x.ndim else 1 for at, count in enumerate(shape)]
            arguments.append(x if draw.one_in(8) else draw.noise(shape, draw.choice(TYPES)))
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
        options = window_options(draw) | draw.some_of(input_onesided=draw.one_in(2), boundary=draw.one_in(2))
        options |= draw.some_of(fs=100, scaling="psd")
        n = options.get("nfft", options.get("nperseg", len(options["window"]) if "window" in options else 20))
        bins = (n // 2 + 1 if options.get("input_onesided", True) else n) + (
            draw.one_of(-1, 2) if draw.one_in(9) else 0
        )
        shape = [draw.one_of(1, 2, 3) for _ in range(draw.one_of(0, 0, 1, 2))] + [
            max(bins, 2),
            draw.one_of(1, 2, 9, 40),
        ]
        axes = draw.sample(range(len(shape)), 2) if draw.one_in(2) else [-2, -1]
        spectra = numpy.moveaxis(draw.noise(shape, draw.one_of("c8", "c16", "c16", "f4", "i2")), (-2, -1), axes)
        if numpy.iscomplexobj(options.get("window")):
            options["window"] = options["window"].real
        options |= {"freq_axis": axes[0], "time_axis": axes[1]}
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
