"""Races the Python package against scipy.fft, mkl_fft and pyFFTW. See docs/benchmarks.md."""

import importlib
import math
import pathlib
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy
import scipy.fft
import scipy.signal
import spfft_jit

Call = Callable[[], object]
TURNS = 11


class Job(NamedTuple):
    function: str
    shape: tuple[int, ...]
    dtype: str


def jobs() -> list[Job]:
    found = []
    for real, both in (("float32", "complex64"), ("float64", "complex128")):
        found += [Job("fft", (n,), both) for n in (64, 256, 1000, 1024, 4096, 16384, 65536, 2**18, 2**20)]
        found += [Job("rfft", (n,), real) for n in (512, 4096, 48000, 2**20)]
        found += [Job("irfft", (2049,), both), Job("fft", (1000, 256), both), Job("rfft", (1000, 400), real)]
        found += [Job("fft2", (256, 256), both), Job("rfft2", (1080, 1920), real)]
        found += [Job("fftn", (64, 64, 64), both), Job("rfftn", (100, 100, 100), real)]
        found += [Job("dct", (1024,), real), Job("dctn", (512, 512), real)]
    return found


def peers() -> dict[str, Any]:
    found = {}
    # MKL has FFTW's names too, and a pyFFTW that came after it would bind to those.
    for name in ("pyfftw", "mkl_fft"):
        try:
            found[name] = importlib.import_module(f"{name}.interfaces.scipy_fft")
        except ImportError as error:
            print(f"{name} does not race: {error}")
    if "pyfftw" in found:
        cache = importlib.import_module("pyfftw.interfaces.cache")
        cache.enable()
        cache.set_keepalive_time(600)
    return found


def noise(shape: tuple[int, ...], dtype: str) -> Any:
    parts = numpy.random.default_rng(1).normal(size=(2, *shape))
    return (parts[0] + 1j * parts[1] if dtype.startswith("complex") else parts[0]).astype(dtype)


def seconds_each(call: Call, count: int) -> float:
    start = time.perf_counter()
    for _ in range(count):
        call()
    return (time.perf_counter() - start) / count


def race(calls: dict[str, Call], turns: int = TURNS) -> tuple[float, dict[str, float]]:
    """Returns the first one's seconds, and the median of each one's time over its."""
    counts = {name: max(1, round(0.004 / min(seconds_each(call, 1) for _ in range(3)))) for name, call in calls.items()}
    times = [
        {name: (call(), seconds_each(call, counts[name]))[1] for name, call in calls.items()} for _ in range(turns)
    ]
    ours = next(iter(calls))
    ratios = {name: statistics.median(turn[name] / turn[ours] for turn in times) for name in calls}
    return statistics.median(turn[ours] for turn in times), ratios


def calling(function: Callable[[Any], object], x: Any) -> Call:
    return lambda: function(x)


def race_repeated_calls() -> None:
    rivals = peers()
    print(f"{'their time over ours':44} {'our us':>10} {'scipy':>7}", *(f"{name:>7}" for name in rivals))
    against: dict[str, list[float]] = {"scipy.fft, target 4.5, 1.5": [], "the faster peer, target 1.6, 1.0": []}
    for job in jobs():
        x = noise(job.shape, job.dtype)
        modules = {"spfft": spfft_jit, "scipy": scipy.fft, **rivals}
        calls = {
            name: calling(getattr(module, job.function), x)
            for name, module in modules.items()
            if hasattr(module, job.function)
        }
        expected: Any = calls["scipy"]()
        for name, call in calls.items():
            if not numpy.linalg.norm(call() - expected) < 100 * numpy.finfo(x.dtype).eps * numpy.linalg.norm(expected):
                sys.exit(f"{name} disagrees on {job}")
        seconds, ratios = race(calls)
        title = f"{job.function} {'x'.join(map(str, job.shape))} {job.dtype}"
        print(
            f"{title:44} {seconds * 1e6:10.2f}",
            *(f"{ratios.get(name, math.nan):7.2f}" for name in list(modules)[1:]),
            flush=True,
        )
        for found, names in zip(against.values(), (["scipy"], rivals), strict=True):
            found += sorted(ratios[name] for name in names if name in ratios)[:1]
    if "libmkl_def" in pathlib.Path("/proc/self/maps").read_text():
        sys.exit("MKL has loaded its generic code, so any ratio would flatter us")
    for title, found in against.items():
        if found:
            print(f"Against {title}: geometric mean {statistics.geometric_mean(found):.2f}, lowest {min(found):.2f}")


def in_new_processes(setup: str, timed: str) -> float:
    program = f"import numpy, time\n{setup}\nstart = time.perf_counter()\n{timed}\nprint(time.perf_counter() - start)"
    return statistics.median(float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(5))


def race_first_calls() -> None:
    for function, kind in (("fft", "complex"), ("rfft", "float")):
        for sizes in (
            "range(100, 400)",
            "range(1000, 4000, 10)",
            "numpy.unique(numpy.geomspace(200, 1e5, 300).astype(int))",
        ):
            setup = f"import {{}} as module\nsignals = [numpy.ones(n, {kind}) for n in {sizes}]"
            ours, theirs = (
                in_new_processes(setup.format(name), f"for x in signals: module.{function}(x)")
                for name in ("spfft_jit", "scipy.fft")
            )
            print(
                f"One {function} at each of {sizes}: {ours * 1e3:.1f} ms; target: SciPy's {theirs * 1e3:.1f} ms",
                flush=True,
            )
    x = noise((16,), "complex128")
    seconds, ratios = race({"spfft": calling(spfft_jit.fft, x), "numpy": calling(numpy.fft.fft, x)})
    print(f"A call at N = 16: {seconds * 1e6:.2f} us; target: NumPy's {seconds * ratios['numpy'] * 1e6:.2f} us")
    print(f"Import, after NumPy: {in_new_processes('', 'import spfft_jit') * 1e3:.1f} ms; target 20 ms")


def seconds_for_all(function: Callable[[Any], object], arrays: list[Any]) -> float:
    spfft_jit.clear_cache()
    return seconds_each(lambda: [None for x in arrays if function(x) is None], 1)


def convolving(backend: Any) -> Callable[[Any], object]:
    kernel = noise((9, 9), "float32")

    def convolve(x: Any) -> object:
        with scipy.fft.set_backend(backend):
            return scipy.signal.fftconvolve(x, kernel)

    return convolve


def race_new_shapes() -> None:
    """A data set in which no shape comes twice."""
    random = numpy.random.default_rng(22)
    frames = [int(count) for count in random.permutation(range(50, 1000))[:200]]
    images = [(20 + int(at) // 181, 20 + int(at) % 181) for at in random.permutation(181**2)[:200]]
    lines = [(int(n),) for n in random.permutation(numpy.unique(numpy.geomspace(40, 4000, 220).astype(int)))]
    ratios = []
    for title, name, dtype, shapes in (
        ("dct of (frames, 40)", "dct", "float32", [(count, 40) for count in frames]),
        ("rfft of (frames, 512)", "rfft", "float32", [(count, 512) for count in frames]),
        ("fft2 of images", "fft2", "complex64", images),
        ("fftconvolve of images", "", "float32", images),
        ("fft of lines", "fft", "complex128", lines),
        ("rfft of lines", "rfft", "float64", lines),
    ):
        arrays = [noise(shape, dtype) for shape in shapes]
        ours = getattr(spfft_jit, name) if name else convolving(spfft_jit)
        theirs = getattr(scipy.fft, name) if name else convolving("scipy")
        ratios.append(
            statistics.median(seconds_for_all(theirs, arrays) / seconds_for_all(ours, arrays) for _ in range(TURNS))
        )
        print(f"No shape twice, SciPy's time over ours: {title:24} {ratios[-1]:.2f}", flush=True)
    print(f"Geometric mean {statistics.geometric_mean(ratios):.2f}, lowest {min(ratios):.2f}; target 1.2, 0.8")


def race_tall_memory() -> None:
    """The growth of a new process's peak, in sizes of the input."""
    peak = "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) * 1024"
    for function, shape, dtype in (
        ("rfft", (2**22, 2), "float32"),
        ("rfft", (1_000_003, 2), "float32"),
        ("rfft", (2_646_000, 2), "float64"),
        ("fft", (2**20, 6), "complex64"),
    ):
        program = (
            f"import numpy, {{}} as module\nx = numpy.ones({shape}, '{dtype}')\nbefore = {peak}\n"
            f"module.{function}(x, axis=0)\nprint(({peak} - before) / x.nbytes)"
        )
        ours, theirs = (
            float(subprocess.check_output([sys.executable, "-c", program.format(name)]))
            for name in ("spfft_jit", "scipy.fft")
        )
        print(f"Memory of {function} down {shape} {dtype}: {ours:.2f} inputs; target: SciPy's {theirs:.2f}")


if __name__ == "__main__":
    race_repeated_calls()
    race_first_calls()
    race_new_shapes()
    race_tall_memory()
