"""Times whole programs that know nothing of us, with and without `python -m spfft_jit`.

See docs/benchmarks.md. Give the names of groups or programs to run only those.
"""

import importlib.metadata
import json
import pathlib
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy

Work = Callable[[], Any]
TURNS = 3
TARGETS = {"spectrograms": (8, 4), "convolutions": (4.5, 3), "transforms": (2.3, 1.5), "new-shapes": (1.2, 0.8)}
RESULTS = pathlib.Path(__file__).resolve().parents[1] / "build/programs.json"
random = numpy.random.default_rng(26)


class Program(NamedTuple):
    group: str
    title: str
    prepare: Callable[[], Work]


PROGRAMS: dict[str, Program] = {}


def program(group: str, title: str) -> Callable[[Callable[[], Work]], None]:
    """Each imports its libraries and makes its data, and returns the work that is timed."""
    return lambda prepare: PROGRAMS.update({prepare.__name__: Program(group, title, prepare)})


def noise(*shape: int, dtype: str = "float64") -> Any:
    return random.normal(size=shape).astype(dtype)


def different(count: int, least: int, most: int) -> list[int]:
    return [int(each) for each in random.choice(range(least, most), count, replace=False)]


def warm_librosa() -> Any:
    """librosa imports and compiles for seconds at its first call, whoever computes the transforms."""
    librosa = importlib.import_module("librosa")
    librosa.util.valid_audio(noise(99)), librosa.feature.mfcc, librosa.filters.mel(sr=8000, n_fft=64, n_mels=4)
    librosa.filters.window_sumsquare(window="hann", n_frames=9)
    for dtype in ("float32", "float64"):
        vars(librosa.core.spectrum)["__overlap_add"](noise(99, dtype=dtype), noise(8, 2), 4)
        vars(librosa.core.spectrum)["__overlap_add"](noise(99, dtype=dtype), noise(2, 8).T, 4)
    return librosa


@program("spectrograms", "librosa melspectrogram")
def mel_spectrograms() -> Work:
    librosa, songs = warm_librosa(), noise(12, 22050 * 120, dtype="float32")
    return lambda: [librosa.feature.melspectrogram(y=song).mean(axis=1) for song in songs]


@program("spectrograms", "librosa stft and istft")
def stft_and_back() -> Work:
    librosa, songs = warm_librosa(), noise(12, 22050 * 60, dtype="float32")
    return lambda: [librosa.istft(librosa.stft(song))[::999].copy() for song in songs]


@program("spectrograms", "SciPy stft and istft")
def scipy_stft_and_back() -> Work:
    from scipy import signal

    songs = noise(12, 48000 * 20, dtype="float32")
    return lambda: [signal.istft(signal.stft(song, nperseg=1024)[2])[1][::999].copy() for song in songs]


@program("spectrograms", "SciPy welch")
def welch() -> Work:
    from scipy import signal

    records = noise(8, 2_000_000)
    return lambda: [signal.welch(record, 1e4, nperseg=1024)[1] for record in records]


@program("spectrograms", "SciPy ShortTimeFFT")
def short_time_fft() -> Work:
    from scipy import signal

    records, own = noise(8, 480_000), signal.ShortTimeFFT(signal.get_window("hann", 512), 128, 48000)
    return lambda: [own.istft(own.stft(x))[::999] + own.spectrogram(x)[0, 0] for x in records]


@program("convolutions", "fftconvolve of images")
def fftconvolve() -> Work:
    from scipy import signal

    images, kernel = noise(10, 2048, 2048, dtype="float32"), noise(63, 63, dtype="float32")
    return lambda: [signal.fftconvolve(image, kernel, "same")[9].copy() for image in images]


@program("convolutions", "oaconvolve of sounds")
def oaconvolve() -> Work:
    from scipy import signal

    songs, taps = noise(30, 2_000_000, dtype="float32"), noise(1001, dtype="float32")
    return lambda: [signal.oaconvolve(song, taps)[::999].copy() for song in songs]


@program("convolutions", "correlate with a template")
def correlate() -> Work:
    from scipy import signal

    images, template = noise(30, 900, 1200), noise(48, 48)
    return lambda: [signal.correlate(image, template, "valid").max() for image in images]


@program("convolutions", "scikit-image richardson_lucy")
def richardson_lucy() -> Work:
    deblur = importlib.import_module("skimage.restoration").richardson_lucy
    volume, psf = abs(noise(64, 256, 256, dtype="float32")), abs(noise(15, 15, 15, dtype="float32"))
    return lambda: deblur(volume, psf / psf.sum(), 6, clip=False)[9, 9]


@program("transforms", "Split steps in 2-D")
def split_steps() -> Work:
    start, potential, kinetic = noise(256, 256) + 0j, numpy.exp(1j * noise(256, 256)), numpy.exp(1j * noise(256, 256))

    def work() -> Any:
        wave = start
        for _ in range(500):
            wave = potential * numpy.fft.ifft2(kinetic * numpy.fft.fft2(wave))
        return wave[9]

    return work


@program("transforms", "Split steps in 1-D")
def split_steps_of_a_line() -> Work:
    start, potential, kinetic = noise(4096) + 0j, numpy.exp(1j * noise(4096)), numpy.exp(1j * noise(4096))

    def work() -> Any:
        wave = start
        for _ in range(8000):
            wave = potential * numpy.fft.ifft(kinetic * numpy.fft.fft(wave))
        return wave[:99]

    return work


@program("transforms", "SciPy hilbert")
def hilbert() -> Work:
    from scipy import signal

    records = noise(200, 100_000)
    return lambda: [abs(signal.hilbert(record)).mean() for record in records]


@program("transforms", "scikit-image phase_cross_correlation")
def phase_cross_correlation() -> Work:
    register, frames = importlib.import_module("skimage.registration").phase_cross_correlation, noise(512, 512)
    moved = [numpy.roll(frames, shift, 0) for shift in range(40)]
    return lambda: [register(frames, frame)[0] for frame in moved]


@program("new-shapes", "mfcc of clips")
def mfcc_of_clips() -> Work:
    librosa, clips = warm_librosa(), [noise(n, dtype="float32") for n in different(200, 8000, 110000)]
    return lambda: [librosa.feature.mfcc(y=clip).mean(axis=1) for clip in clips]


@program("new-shapes", "welch of clips")
def welch_of_clips() -> Work:
    from scipy import signal

    clips = [noise(n) for n in different(300, 1000, 20000)]
    return lambda: [signal.welch(clip)[1] for clip in clips]


@program("new-shapes", "rfft of clips")
def spectra_of_clips() -> Work:
    clips = [noise(n) for n in different(200, 8000, 110000)]
    return lambda: [abs(numpy.fft.rfft(clip)).mean() for clip in clips]


@program("new-shapes", "hilbert of clips")
def hilbert_of_clips() -> Work:
    from scipy import signal

    clips = [noise(n) for n in different(400, 1000, 20000)]
    return lambda: [abs(signal.hilbert(clip)).mean() for clip in clips]


@program("new-shapes", "rfft of short lines")
def spectra_of_short_lines() -> Work:
    from scipy import fft

    lines = [noise(n) for n in different(1000, 40, 4000)]
    return lambda: [abs(fft.rfft(line)).mean() for line in lines]


def images() -> list[Any]:
    return [noise(20 + at // 281, 20 + at % 281, dtype="float32") for at in different(400, 0, 281**2)]


@program("new-shapes", "fft2 of small images")
def spectra_of_images() -> Work:
    from scipy import fft

    own = images()
    return lambda: [abs(fft.fft2(image)).mean() for image in own]


@program("new-shapes", "fftconvolve of small images")
def blurred_images() -> Work:
    from scipy import signal

    own, kernel = images(), noise(9, 9, dtype="float32")
    return lambda: [signal.fftconvolve(image, kernel, "same").max() for image in own]


def run_once(name: str) -> None:
    work = PROGRAMS[name].prepare()
    start = time.perf_counter()
    result = work()
    print(json.dumps([time.perf_counter() - start, numpy.ravel(result).astype(complex).view(float).tolist()]))


def race(name: str) -> tuple[float, float]:
    """Return the program's own seconds, and their ratio to those under the patch. Each run is a new process."""
    turns = []
    for _ in range(TURNS):
        (theirs, expected), (ours, result) = (
            json.loads(subprocess.check_output([sys.executable, *launcher, __file__, "--once", name]))
            for launcher in ([], ["-m", "spfft_jit"])
        )
        if not numpy.linalg.norm(numpy.subtract(result, expected)) < 1e-5 * numpy.linalg.norm(expected):
            sys.exit(f"{name} gives another result under the patch")
        turns.append((theirs, theirs / ours))
    return statistics.median(seconds for seconds, _ in turns), statistics.median(ratio for _, ratio in turns)


def main(wanted: set[str]) -> None:
    if unknown := wanted - {*TARGETS, *PROGRAMS}:
        sys.exit(f"the groups are {', '.join(TARGETS)}, and there is no program {', '.join(unknown)}")
    print(", ".join(f"{name} {importlib.metadata.version(name)}" for name in ("numpy", "scipy", "librosa")))
    results: dict[str, dict[str, float]] = {}
    for group, target in TARGETS.items():
        for name in (name for name, own in PROGRAMS.items() if own.group == group and wanted & {name, group}):
            seconds, ratio = race(name)
            print(f"  {name:28} {seconds:7.3f} s unpatched {ratio:7.2f}", flush=True)
            results.setdefault(group, {})[PROGRAMS[name].title] = ratio
        if ratios := results.get(group, {}).values():
            print(f"{group}: {statistics.geometric_mean(ratios):.2f}, {min(ratios):.2f}; target {target}", flush=True)
    RESULTS.parent.mkdir(exist_ok=True)
    RESULTS.write_text(json.dumps(results, indent=1))


if __name__ == "__main__":
    run_once(sys.argv[2]) if sys.argv[1:2] == ["--once"] else main(set(sys.argv[1:] or TARGETS))
