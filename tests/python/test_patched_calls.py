"""Each function under the patch against itself without, on random arguments."""

import contextlib
import itertools
import warnings

import numpy
import pytest
import scipy.fft
import scipy.fftpack
import scipy.signal
import spfft_jit
from draws import frame_options, inverse_call, pad_options, signal_for, spectral_call
from namesakes import CALLS, Draw

TYPES = ("f4", "f8", "f8", "c8", "c16", "c16", "i2", "i8", "?", "f2", "g", ">f8", ">c8")
FOURIER = [name + rank for name in ("fft", "ifft", "rfft", "irfft") for rank in ("", "2", "n")] + ["hfft", "ihfft"]


def twin(value):
    """A copy with the same strides."""
    if not isinstance(value, numpy.ndarray) or value.size == 0:
        return value
    reach = [stride * (count - 1) for stride, count in zip(value.strides, value.shape, strict=True)]
    memory = numpy.zeros(sum(map(abs, reach)) + value.itemsize, "u1")
    copy = numpy.ndarray(value.shape, value.dtype, memory, -sum(min(each, 0) for each in reach), value.strides)
    copy[...] = value
    return copy


def outcome(function, arguments, options):
    arguments = [arguments[0] if at and each is arguments[0] else each for at, each in enumerate(arguments)]
    twins = {id(value): twin(value) for value in (*arguments, *options.values())}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*(twins[id(x)] for x in arguments), **{key: twins[id(x)] for key, x in options.items()})
        except Exception as error:
            return (type(error), str(error)), None, None
    results = result if isinstance(result, tuple) else (numpy.asanyarray(result),)
    given = [each for each in twins.values() if isinstance(each, numpy.ndarray)]
    notes = [(each.category, str(each.message), each.filename, each.lineno) for each in caught]
    return notes, results, [[numpy.may_share_memory(own, each) for each in given] for own in results]


def layout(array):
    """The order of the axes in memory."""
    axes = [axis for axis, count in enumerate(array.shape) if count > 1 and array.size]
    return type(array), array.shape, array.dtype, sorted(axes, key=lambda axis: abs(array.strides[axis]))


def check(function, arguments, options, taken, *, tolerance=1, scale=0):
    """Returns whether we took the call."""
    about = (
        function,
        [
            f"{key}={x.dtype}{x.shape}{x.strides}" if isinstance(x, numpy.ndarray) else f"{key}={x!r:.40}"
            for key, x in (*enumerate(arguments), *options.items())
        ],
    )
    outcomes = []
    for context in (contextlib.nullcontext, spfft_jit.patch):
        taken.clear()
        with context():
            outcomes.append(outcome(function, arguments, options))
    (their_notes, theirs, their_sharing), (notes, ours, sharing) = outcomes
    assert (notes, sharing) == (their_notes, their_sharing), about
    if theirs is None:
        return False
    given = [numpy.asarray(x) for x in (*arguments, *options.values()) if isinstance(x, (numpy.ndarray, list))]
    given += [function.__self__.win] if hasattr(function, "__self__") else []
    for own, expected in zip(ours, theirs, strict=True):
        assert layout(own) == layout(expected), about
        if any(each.size == 0 for each in given):
            continue  # such a result may be uninitialised
        types = "".join(each.dtype.char for each in (*given, expected))
        limit = 2e-3 if "e" in types else 2e-6 if set("fF") & set(types) else 2e-14
        is_finite = numpy.isfinite(expected)
        assert (numpy.isfinite(own) == is_finite).all(), about
        own, expected = own[is_finite].astype(complex), expected[is_finite].astype(complex)
        assert numpy.linalg.norm(own - expected) <= tolerance * limit * max(numpy.linalg.norm(expected), scale), about
    return any(name.endswith(function.__name__.replace("2", "n")) or "fft" in function.__module__ for name in taken)


def any_array(draw, types=TYPES, longest=20):
    shape = [draw.one_of(1, 2, draw.randint(1, longest), draw.randint(1, longest)) for _ in range(draw.randint(1, 3))]
    x = draw.noise(shape, draw.choice(types))
    x = x.transpose(draw.sample(range(x.ndim), x.ndim)) if draw.one_in(4) else x
    return x[:0] if draw.one_in(40) else x.tolist() if draw.one_in(15) else x


def transform_options(draw, name, rank):
    length = lambda: draw.one_of(0, -1, 2.0, None) if draw.one_in(20) else draw.randint(1, 24)  # noqa: E731
    axis = lambda: draw.randint(-rank, rank - (not draw.one_in(20)))  # noqa: E731
    options = draw.some_of(norm=draw.one_of("ortho", "forward", "backward", "ortho", "forward", "odd"))
    if name[-1] not in "2n":
        return options | draw.some_of(n=length(), axis=axis())
    count = 2 if name[-1] == "2" else draw.randint(0, rank)
    axes = [axis() for _ in range(count)] if draw.one_in(4) else draw.sample(range(rank), min(count, rank))
    return options | draw.some_of(s=[length() for _ in axes], axes=axes)


def size_of(x):
    """A cropped or real result may leave out most of what was added up."""
    return numpy.linalg.norm(numpy.asarray(x).astype(complex))


def test_numpy(taken):
    count = 0
    for seed in range(6 * CALLS):
        draw = Draw(seed)
        x, name = any_array(draw), draw.choice(FOURIER)
        function, options = getattr(numpy.fft, name), transform_options(draw, name, numpy.ndim(x))
        if draw.one_in(4) and (plain := outcome(function, [x], options)[1]) and plain[0].size:
            options["out"] = draw.noise(plain[0].shape, draw.one_of(plain[0].dtype, plain[0].dtype, "c16"))
        count += check(function, [x], options, taken, scale=size_of(x) / 100)
    assert count > CALLS


def test_scipy(taken):
    count = 0
    trigonometric = [way + kind + rank for way in ("", "i") for kind in ("dct", "dst") for rank in ("", "n")]
    for seed in range(8 * CALLS):
        draw = Draw(seed)
        x, name = any_array(draw), draw.choice(FOURIER + trigonometric + ["hfftn", "ihfft2"])
        options = transform_options(draw, name, numpy.ndim(x)) | draw.some_of(overwrite_x=True, workers=2)
        if isinstance(x, list) and name in ("irfft2", "irfftn", "hfftn"):
            x = numpy.array(x)  # SciPy 1.9 trips over a list
        if name in trigonometric:
            options |= draw.some_of(type=draw.randint(1, 4), orthogonalize=draw.one_in(2))
        count += check(getattr(scipy.fft, name), [x], options, taken, scale=size_of(x) / 100)
    assert count > 2 * CALLS


@pytest.mark.parametrize("n", [67, 134, 201, 257, 268, 1006, 2003, 4097, 14006, 2**17 - 1])
def test_rows_whose_length_has_a_large_prime_factor(n, taken):
    draw = Draw(n)
    for library, name, dtype in itertools.product((numpy.fft, scipy.fft), FOURIER[:12:3], ("f4", "f8", "c8", "c16")):
        shape = [*draw.one_of([], [], [1], [2, 3] if n < 9999 else []), n // 2 + 1 if name == "irfft" else n]
        x, options = draw.noise(shape, dtype), {"n": n, "norm": draw.one_of(None, "ortho", "forward")}
        assert check(getattr(library, name), [x], options, taken) or (name, dtype[0]) == ("rfft", "c")
        if n < 300:
            x.flat[5] = draw.one_of(numpy.inf, numpy.nan)
            check(getattr(library, name), [x], options, taken)
    with spfft_jit.patch():
        bins = numpy.fft.rfft(draw.noise([n], "f8"))
    assert bins[0].imag == 0 and (n % 2 == 1 or bins[-1].imag == 0)


@pytest.mark.parametrize("name", ["fft", "rfft2"])
def test_an_infinity_gives_numpys_own_nans(name, taken):
    x = numpy.ones((12, 20))
    x[3, 5] = numpy.inf
    check(getattr(numpy.fft, name), [x], {}, taken)
    assert f"numpy.fft.{name}" not in taken  # though the original may hand us its single axes


def test_fftpack(taken):
    count = 0
    for seed in range(2 * CALLS):
        draw = Draw(seed)
        x, name = any_array(draw, ("f4", "f8", "f8", "i4", "c8")), draw.one_of("rfft", "irfft", "fft", "idct")
        options = draw.some_of(overwrite_x=True) | (draw.some_of(n=7, axis=0) if draw.one_in(3) else {})
        count += check(getattr(scipy.fftpack, name), [x], options, taken)
    assert count > CALLS / 2


def test_convolutions(taken):
    count = 0
    for seed in range(2 * CALLS):
        draw = Draw(seed)
        x = any_array(draw, longest=30)
        shape = [draw.one_of(1, n or 1, draw.randint(1, 9), draw.randint(1, 9)) for n in numpy.shape(x)]
        kernel, name = draw.noise(shape, draw.choice(TYPES)), draw.one_of("fftconvolve", "oaconvolve", "correlate")
        options = draw.some_of(mode=draw.one_of("same", "valid"))
        options |= {"method": "fft"} if name == "correlate" else draw.some_of(axes=draw.one_of(0, -1, (0, -1)))
        if draw.one_in(15) and kernel.dtype.kind in "fc":
            kernel.flat[-1] = draw.one_of(numpy.nan, numpy.inf)
        if name == "correlate" and numpy.result_type(numpy.asarray(x), kernel).kind in "biu":
            x, kernel = numpy.asarray(x).astype("i8") % 1000, kernel.astype("i8") % 1000
        scale = size_of(x) * size_of(numpy.nan_to_num(kernel, posinf=0))
        count += check(getattr(scipy.signal, name), [x, kernel], options, taken, scale=scale)
    assert count > CALLS / 3


@pytest.mark.parametrize("name", ["stft", "spectrogram", "welch", "csd", "periodogram"])
def test_spectral_functions(name, taken):
    count, function = 0, getattr(scipy.signal, name)
    for seed in range(CALLS):
        arguments, options = spectral_call(name, Draw(seed))
        plain = options | {"detrend": False} | ({"average": "mean"} if "average" in options else {})
        whole = outcome(function, arguments, plain)[1]
        scale = size_of(numpy.nan_to_num(whole[-1])) if whole and whole[-1].size else 0
        count += check(function, arguments, options, taken, scale=scale)
    assert count > CALLS / 8


def test_istft(taken):
    count = 0
    for seed in range(CALLS):
        spectra, options = inverse_call(Draw(seed))
        # A weight near 0 magnifies rounding errors. test_signal.py allows for that sample by sample.
        count += check(scipy.signal.istft, [spectra], options, taken, tolerance=100)
    assert count > CALLS / 8


@pytest.mark.skipif(not hasattr(scipy.signal, "ShortTimeFFT"), reason="it came with SciPy 1.12")
def test_short_time_fft(taken):
    forward = back = 0
    for seed in range(2 * CALLS):
        draw = Draw(seed)
        length = draw.one_of(8, 16, draw.randint(1, 40))
        window = draw.noise((length,), draw.one_of("f8", "f8", "f8", "f4", "c16")) + 3
        window[: draw.one_of(0, 0, 1, length // 2)] = 0
        mode = draw.one_of("onesided", "onesided", "onesided2X", "twosided", "centered")
        options = draw.some_of(
            mfft=length + draw.randint(0, 9), phase_shift=draw.one_of(None, 0, length // 3, -(length // 3))
        )
        options |= {"fft_mode": mode, "scale_to": draw.one_of("magnitude", "psd") if mode == "onesided2X" else None}
        if window.dtype.kind == "c" and "one" in mode:
            continue
        own = scipy.signal.ShortTimeFFT(
            window, draw.one_of(1, -(-length // 4), draw.randint(1, length + 2)), 8, **options
        )
        shape = [2] * draw.one_of(0, 0, 1)
        axis = draw.randint(0, len(shape))
        shape.insert(axis, draw.randint(1, 150))
        x = draw.noise(shape, draw.one_of("f4", "f8", "f8", "i2", "i8", "c8", "c16"))
        options = {"axis": axis - draw.one_of(0, x.ndim)} | draw.some_of(padding=draw.one_of("edge", "even", "odd"))
        if draw.one_in(3):
            options |= draw.some_of(p0=draw.randint(-1, 3), p1=draw.randint(2, 9), k_offset=draw.randint(-9, 9))
        method = draw.one_of(own.stft, own.stft_detrend, own.spectrogram)
        options |= {} if method == own.stft else {"detr": draw.one_of(None, "constant", "constant", "linear")}
        size = size_of(x) * size_of(window)
        forward += check(method, [x], options, taken, scale=size**2 if method == own.spectrogram else size)
        if own.hop <= numpy.count_nonzero(window) and (spectra := outcome(own.stft, [x], {"axis": axis})[1]):
            options = {"f_axis": axis} | draw.some_of(k1=draw.one_of(x.shape[axis], draw.randint(0, 160)))
            spectra = draw.noise(spectra[0].shape, draw.one_of("c16", "c16", "c8", "f8"))
            back += check(own.istft, [spectra], options | ({"k0": 3} if draw.one_in(9) else {}), taken)
    assert forward > CALLS / 3 and back > CALLS / 4


def test_librosa(taken):
    librosa = pytest.importorskip("librosa")
    features = librosa.feature
    count = 0
    for seed in range(2 * CALLS):
        draw = Draw(seed)
        options = frame_options(draw)
        y, function = (
            signal_for(draw, options),
            draw.one_of(librosa.stft, librosa.istft, features.melspectrogram, features.spectral_centroid),
        )
        if function is librosa.istft:
            shape = (*y.shape[:-1], options["n_fft"] // 2 + 1, draw.one_of(2, 7, 30))
            options |= {"hop_length": options.get("hop_length") or 1} | draw.some_of(length=draw.randint(100, 500))
            count += check(function, [draw.noise(shape, draw.one_of("c8", "c16"))], options, taken, tolerance=100)
            continue
        if function is features.melspectrogram:
            options |= {"n_mels": draw.one_of(1, 2, 3, 9)} | draw.some_of(power=draw.one_of(1, 2, 1.5), fmin=300)
        # A band may hold nothing but rounding errors.
        count += check(function, [], options | pad_options(draw) | {"y": y}, taken, tolerance=3, scale=1e-6)
    assert count > CALLS / 2
