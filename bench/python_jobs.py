"""Races whole jobs against librosa's and SciPy's, and weighs their memory. See docs/benchmarks.md."""

import functools
import importlib.metadata
import subprocess
import sys
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import librosa
import numpy
import scipy.signal
import spfft_jit
from python_race import Call, noise, race, seconds_each

SONG, TALK = 3 * 60 * 22050, 10 * 60 * 16000


def librosas_log_mel(y: Any, n_fft: int, n_mels: int) -> Any:
    samples = y.astype(numpy.float32) / 32768
    powers = librosa.feature.melspectrogram(
        y=samples, sr=16000, n_fft=n_fft, hop_length=160, n_mels=n_mels, pad_mode="reflect"
    )
    logarithms = numpy.log10(numpy.maximum(powers[:, :-1], 1e-10))
    return (numpy.maximum(logarithms, logarithms.max() - 8) + 4) / 4


LIBROSA = SimpleNamespace(
    stft=librosa.stft, istft=librosa.istft, melspectrogram=librosa.feature.melspectrogram, log_mel=librosas_log_mel
)


def there_and_back(module: Any, y: Any, n: int) -> Any:
    return module.istft(module.stft(y, n_fft=n))


def short_time_jobs(audio: Any, signal: Any) -> Iterator[tuple[str, int, Call]]:
    """Each with its target."""
    song, talk = noise((SONG,), "float32"), (noise((TALK,), "float32") * 3000).astype(numpy.int16)
    doubles = song.astype(numpy.float64)
    for n in (512, 1024, 2048, 4096):
        yield (
            f"melspectrogram, {n}",
            8,
            functools.partial(audio.melspectrogram, y=song, n_fft=n, hop_length=n // 4, n_mels=min(n // 8, 128)),
        )
    yield "melspectrogram, 2048, double", 8, functools.partial(audio.melspectrogram, y=doubles)
    for n, bands in ((400, 80), (400, 128), (512, 80)):
        yield f"log_mel, {n}, {bands} bands", 10, functools.partial(audio.log_mel, talk, n_fft=n, n_mels=bands)
    for n in (512, 1000, 2048):
        yield f"stft and istft, {n}", 5, functools.partial(there_and_back, audio, song, n)
    yield "stft and istft, 2048, stereo", 5, functools.partial(there_and_back, audio, song.reshape(2, -1), 2048)
    for name, target in (("stft", 5), ("welch", 10)):
        for x, n in ((song, 256), (song, 1024), (song, 4096), (doubles, 256), (doubles, 1024)):
            yield f"SciPy's {name}, {n}, {x.dtype}", target, functools.partial(getattr(signal, name), x, nperseg=n)
    yield "SciPy's spectrogram", 0, functools.partial(signal.spectrogram, song)
    yield "SciPy's csd, 1024", 0, functools.partial(signal.csd, song, song[::-1].copy(), nperseg=1024)
    yield "SciPy's periodogram", 0, functools.partial(signal.periodogram, song)
    yield "SciPy's istft", 0, functools.partial(signal.istft, scipy.signal.stft(song)[2])
    yield "melspectrogram of 1 s", 0, functools.partial(audio.melspectrogram, y=song[:22050])


def last_result(call: Call) -> Any:
    result = call()
    return result[-1] if isinstance(result, tuple) else result


def race_jobs() -> None:
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in ("librosa", "scipy"))
    print(f"{versions:36} {'our ms':>8} {'ratio':>6} target")
    all_ours, all_theirs = short_time_jobs(spfft_jit.audio, spfft_jit.signal), short_time_jobs(LIBROSA, scipy.signal)
    for (title, target, ours), (_, _, theirs) in zip(all_ours, all_theirs, strict=True):
        own, expected = last_result(ours), last_result(theirs)
        if not numpy.linalg.norm(numpy.subtract(own, expected)) < 2e-6 * numpy.linalg.norm(expected):
            sys.exit(f"the results of {title} disagree")
        del own, expected
        seconds, ratios = race({"ours": ours, "theirs": theirs}, turns=5)
        print(f"{title:36} {seconds * 1e3:8.2f} {ratios['theirs']:6.1f} {target or '':>6}", flush=True)


def time_live_frames() -> None:
    window, hop = numpy.hanning(512).astype(numpy.float32), noise((128,), "float32")
    bands = librosa.filters.mel(sr=16000, n_fft=512, n_mels=80)
    for title, stft in (
        ("spectrum", spfft_jit.ShortTime(window, 128)),
        ("power", spfft_jit.ShortTime(window, 128, output="power")),
        ("log-mel", spfft_jit.ShortTime(window, 128, output="power", bands=bands, log="db")),
    ):
        seconds = numpy.median([seconds_each(functools.partial(stft.push, hop), 20000) for _ in range(7)])
        print(f"One live frame of 512, {title}: {seconds * 1e6:.2f} us; target 2")


def weigh_jobs() -> None:
    """The growth of a new process's peak, less the results. A call with other arguments has first loaded our code."""
    for samples, dtype, call in (
        (SONG, "f4", "audio.melspectrogram(y=x, n_fft=2048 + {})"),
        (TALK, "i2", "audio.log_mel(x, n_fft=400 + {})"),
        (SONG, "f4", "audio.stft(x, n_fft=2048 + {})"),
        (SONG, "f4", "signal.stft(x, nperseg=256 + {})"),
        (SONG, "f4", "signal.welch(x, nperseg=1024 + {})"),
        (SONG * 2, "c8", "audio.istft(x[: x.size // 1025 * 1025].reshape(-1, 1025).T, hop_length=512 + {})"),
    ):
        extras = []
        for count in (samples, 10 * samples):
            program = f"""
import numpy
from spfft_jit import audio, signal
status = lambda name: int(open("/proc/self/status").read().split(name)[1].split()[0]) * 1024
x = numpy.ones(2**19, "{dtype}")
{call.format(16)}
x = numpy.ones({count}, "{dtype}")
open("/proc/self/clear_refs", "w").write("5")
before = status("VmRSS:")
results = {call.format(0)}
print(status("VmHWM:") - before - sum(each.nbytes for each in (results if type(results) is tuple else [results])))
"""
            extras.append(max(int(subprocess.check_output([sys.executable, "-c", program])), 0) / 2**20)
        usual, tenfold = extras
        print(f"Memory of {call.split('(')[0]}: {usual:.2f} MiB, and {tenfold:.2f} at ten times the length; target 1")


if __name__ == "__main__":
    race_jobs()
    time_live_frames()
    weigh_jobs()
