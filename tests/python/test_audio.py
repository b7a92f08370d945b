"""spfft_jit.audio against librosa."""

import inspect
import warnings

import numpy
import pytest
import spfft_jit
from draws import frame_options, pad_options, signal_for
from namesakes import CALLS, Draw, assert_close, both_results
from spfft_jit import audio

librosa = pytest.importorskip("librosa")

NAMESAKES = {"stft": librosa.stft, "istft": librosa.istft, "melspectrogram": librosa.feature.melspectrogram}


def test_random_spectra():
    compared = 0
    for seed in range(CALLS):
        draw = Draw(seed)
        options = frame_options(draw) | pad_options(draw) | draw.some_of(dtype=draw.one_of("c8", "c16"))
        y = signal_for(draw, options)
        if y.dtype == "f2" and options.get("pad_mode") == "linear_ramp":
            continue  # its ramp has three digits
        if results := both_results(audio.stft, librosa.stft, [y], options):
            ours, theirs, about = results
            assert_close(ours, theirs, about)
            assert ours.flags.f_contiguous
            compared += 1
    assert compared > CALLS / 2


def test_random_inverses():
    compared = 0
    for seed in range(CALLS):
        draw = Draw(seed)
        options = frame_options(draw) | draw.some_of(length=draw.randint(100, 500))
        n, hop = options["n_fft"], options.setdefault("hop_length", options["n_fft"] // 4)
        shape = (*draw.one_of((), (), (2,)), n // 2 + draw.one_of(1, 1, 1, 0, 3), draw.one_of(1, 2, 7, 30))
        spectra = draw.noise(shape, draw.one_of("c8", "c16"))
        if hop == 0:
            continue
        if results := both_results(audio.istft, librosa.istft, [spectra], options):
            ours, theirs, about = results
            # Each sample is divided by its weight, and so is its rounding error.
            frames = {key: options[key] for key in ("win_length", "n_fft", "hop_length") if key in options}
            squares = librosa.filters.window_sumsquare(
                window=options.get("window", "hann"), n_frames=shape[-1], dtype=float, **frames
            )
            squares = librosa.util.fix_length(
                squares[n // 2 if options.get("center", True) else 0 :], size=ours.shape[-1]
            )
            assert_close(ours, theirs, about, weight=numpy.sqrt(squares), scale=numpy.linalg.norm(spectra) / n**0.5)
            assert (ours[..., squares == 0] == 0).all()
            compared += 1
    assert compared > CALLS / 2


def size_of_a_whole_spectrum(options):
    """The bands may miss most of it, but an error is relative to all."""
    if "S" in options:
        return 0
    bank = {key: options[key] for key in ("n_fft", "n_mels", "fmin", "fmax", "htk", "norm") if key in options}
    frames = {key: value for key, value in options.items() if key not in (*bank, "sr", "power", "dtype")}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        magnitudes = abs(librosa.stft(n_fft=options["n_fft"], **({"hop_length": 512} | frames))).astype(float)
        heaviest = librosa.filters.mel(sr=options.get("sr", 22050), **bank).max()
    # A root magnifies the error of an empty bin.
    power = options.get("power", 2)
    return (
        heaviest
        * numpy.linalg.norm(magnitudes**power)
        * numpy.finfo(options["y"].dtype.char.replace("e", "f")).eps ** min(power - 1, 0)
    )


def test_random_mel_spectrograms():
    compared = 0
    for seed in range(CALLS):
        draw = Draw(seed)
        options = frame_options(draw) | pad_options(draw) | {"n_mels": draw.one_of(1, 5, 12, 40)}
        options |= draw.some_of(sr=8000, power=draw.one_of(1, 1.0, 0.6), fmin=60, fmax=draw.one_of(700, 3500), htk=True)
        options |= draw.some_of(norm=draw.one_of(None, 1, 2, numpy.inf, 0, "other"), dtype=numpy.float64)
        y = signal_for(draw, options)
        if y.dtype == "f2" and options.get("pad_mode") == "linear_ramp":
            continue
        given = {"S": abs(draw.noise((2, 17, 5), "f8"))} if draw.one_in(10) else {"y": y}
        if results := both_results(audio.melspectrogram, NAMESAKES["melspectrogram"], [], options | given):
            ours, theirs, about = results
            assert ours.dtype == theirs.dtype, about
            # librosa's spectrum has the precision of the signal, whatever that of the bands.
            own = "f8" if "S" in given or y.dtype == "f8" else "f4"
            assert_close(ours.astype(own), theirs.astype(own), about, scale=size_of_a_whole_spectrum(options | given))
            compared += 1
    assert compared > CALLS / 3


@pytest.mark.parametrize("name", NAMESAKES)
def test_signatures_are_librosas(name):
    ours, theirs = (inspect.signature(each).parameters for each in (getattr(audio, name), NAMESAKES[name]))
    assert [(p.name, p.kind, p.default) for p in ours.values()] == [
        (p.name, p.kind, p.default) for p in theirs.values()
    ]


def test_the_defaults_on_a_long_signal():
    y = Draw(1).noise((2, 200_000), "f4")
    spectra = audio.stft(y)
    assert_close(spectra, librosa.stft(y), "stft")
    assert_close(audio.istft(spectra, length=y.shape[-1]), y, "istft")
    assert_close(audio.melspectrogram(y=y), librosa.feature.melspectrogram(y=y), "mel")


@pytest.mark.parametrize("dtype", ["c8", "c16", ">c8"])
def test_out(dtype):
    y = Draw(2).noise((3000,), "f8")
    room = numpy.zeros((33, 200), dtype)
    result = audio.stft(y, n_fft=64, out=room)
    assert result.base is room and not room[:, 188:].any()
    assert_close(result.astype("c8"), librosa.stft(y, n_fft=64).astype("c8"), dtype)
    back = numpy.ones(3000, "f4")
    assert audio.istft(result, length=3000, out=back) is back
    assert_close(back, y.astype("f4"), dtype)
    for call in (lambda: audio.stft(y, n_fft=64, out=room[:, :9]), lambda: audio.istft(result, out=back)):
        with pytest.raises(librosa.ParameterError, match="shape"):
            call()


def whispers_features(y, bands):
    """By the steps of Radford and others (2022), in double."""
    padded = numpy.pad(y.astype(float), 200, "reflect")
    frames = numpy.lib.stride_tricks.sliding_window_view(padded, 400)[::160][:-1]
    powers = abs(numpy.fft.rfft(frames * numpy.hanning(401)[:-1])) ** 2
    logarithms = numpy.log10((librosa.filters.mel(sr=16000, n_fft=400, n_mels=bands) @ powers.T).clip(min=1e-10))
    return (logarithms.clip(min=logarithms.max() - 8) + 4) / 4


@pytest.mark.parametrize(("samples", "bands"), [(160, 80), (999, 128), (160_000, 80)])
def test_log_mel(samples, bands):
    y = Draw(samples).noise((2, samples), "i2").copy()
    y[1] //= 300
    y[:, samples // 2 :] = 0
    for given in (y, y / 32768, y.astype(">i2")):
        ours = audio.log_mel(given, n_mels=bands)
        assert (ours.shape, ours.dtype) == ((2, bands, samples // 160), "f4")
        for own, channel in zip(ours, y, strict=True):
            assert abs(own - whispers_features(channel / 32768, bands)).max() < 2e-5


def test_log_mel_of_silence_and_of_nothing():
    assert (audio.log_mel(numpy.zeros(16000, "i2")) == -1.5).all()
    assert audio.log_mel(numpy.zeros(0, "i2")).shape == audio.log_mel(numpy.zeros(159)).shape == (80, 0)
    with pytest.raises(ValueError, match="int16 or of floats"):
        spfft_jit.audio.log_mel(numpy.zeros(999, "i4"))
