"""Random arguments for the short-time functions of SciPy and librosa."""

import numpy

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


def spectral_call(name, draw):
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
    return arguments, options


def inverse_call(draw):
    options = window_options(draw) | draw.some_of(input_onesided=draw.one_in(2), boundary=draw.one_in(2))
    options |= draw.some_of(fs=100, scaling="psd")
    n = options.get("nfft", options.get("nperseg", len(options["window"]) if "window" in options else 20))
    bins = (n // 2 + 1 if options.get("input_onesided", True) else n) + (draw.one_of(-1, 2) if draw.one_in(9) else 0)
    shape = [draw.one_of(1, 2, 3) for _ in range(draw.one_of(0, 0, 1, 2))] + [
        max(bins, 2),
        draw.one_of(1, 2, 9, 40),
    ]
    axes = draw.sample(range(len(shape)), 2) if draw.one_in(2) else [-2, -1]
    spectra = numpy.moveaxis(draw.noise(shape, draw.one_of("c8", "c16", "c16", "f4", "i2")), (-2, -1), axes)
    if numpy.iscomplexobj(options.get("window")):
        options["window"] = options["window"].real
    options |= {"freq_axis": axes[0], "time_axis": axes[1]}
    return spectra, options


def frame_options(draw):
    n = draw.one_of(16, 64, 64, 100, 33, 8, 5)
    length = draw.randint(4, n) if draw.one_in(3) else n
    weights = draw.noise((length,), "f8") + 3
    window = draw.one_of("hamming", "boxcar", ("kaiser", 4.0), 3.0, numpy.hanning, weights, list(weights), "cosine")
    hop = draw.one_of(n // 4, n // 4, n // 2, 1, draw.randint(0, 2 * n), draw.randint(1, n))
    options = {"n_fft": n} | ({"win_length": length} if length != n else {})
    return options | draw.some_of(hop_length=hop, window=window, center=draw.one_in(2))


def signal_for(draw, options):
    step = options.get("hop_length") or options["n_fft"] // 4
    samples = draw.one_of(draw.randint(0, 3), draw.randint(4, 70), draw.randint(70, 600), step * draw.randint(1, 20))
    y = draw.noise((*draw.one_of((), (), (), (2,), (3, 1, 2)), samples), draw.one_of("f4", "f4", "f8", "f8", "f2"))
    if draw.one_in(30):
        y = draw.one_of(y.astype("i2"), numpy.append(y, numpy.inf), numpy.append(y, numpy.nan))
    return y


def pad_options(draw):
    return draw.some_of(
        pad_mode=draw.one_of("reflect", "reflect", "reflect", "edge", "symmetric", "linear_ramp", "wrap")
    )
