"""Races convolutions against SciPy, OpenCV and scikit-image, and spectral operators against our own plain transforms.

See docs/benchmarks.md. Give the names of parts to run only those.
"""

import functools
import importlib.metadata
import statistics
import subprocess
import sys
from typing import Any, Literal

import numpy
import scipy.signal
import spfft_jit
from python_race import Call, noise, race

Shape = tuple[int, ...]
Mode = Literal["full", "same", "valid"]

CONVOLUTIONS: list[tuple[Shape, Shape, Mode, str]] = [
    ((1000,), (100,), "full", "float64"),
    ((100000,), (31,), "same", "float32"),
    ((2000000,), (500,), "full", "float32"),
    ((2000000,), (20000,), "valid", "float64"),
    ((1000000,), (300000,), "full", "float32"),
    ((48000,), (48000,), "same", "float64"),
    ((1000000,), (255,), "same", "complex64"),
    ((256, 256), (9, 9), "same", "float32"),
    ((512, 512), (31, 31), "valid", "float64"),
    ((1080, 1920), (15, 15), "same", "float32"),
    ((3000, 2000), (101, 101), "full", "float32"),
    ((1024, 1024), (400, 400), "same", "float32"),
    ((700, 700), (700, 700), "full", "float64"),
    ((1000, 1000), (64, 64), "valid", "complex64"),
    ((64, 64, 64), (7, 7, 7), "full", "float64"),
    ((64, 256, 256), (15, 15, 15), "same", "float32"),
    ((200, 200, 200), (5, 5, 5), "valid", "float32"),
    ((128, 128, 128), (50, 50, 50), "same", "float32"),
]


def text_of(shape: Shape) -> str:
    return "x".join(map(str, shape))


def agreeing(calls: dict[str, Call], tolerance: float = 2e-6) -> dict[str, Call]:
    ours, *others = (numpy.asarray(call()) for call in calls.values())
    if not all(numpy.linalg.norm(ours - other) < tolerance * numpy.linalg.norm(other) for other in others):
        sys.exit(f"the results of {list(calls)} disagree")
    return calls


def rivals(x: Any, kernel: Any, mode: Mode) -> dict[str, Call]:
    functions = {"ours": spfft_jit.signal.fftconvolve, "fft": scipy.signal.fftconvolve, "oa": scipy.signal.oaconvolve}
    return {name: functools.partial(function, x, kernel, mode) for name, function in functions.items()}


def race_shapes() -> None:
    print(f"{'SciPy ' + importlib.metadata.version('scipy'):48} {'our ms':>8} fftconvolve oaconvolve")
    ratios = []
    for shape, kernel, mode, dtype in CONVOLUTIONS:
        seconds, over = race(agreeing(rivals(noise(shape, dtype), noise(kernel, dtype), mode)), turns=3)
        title = f"{text_of(shape)} with {text_of(kernel)}, {mode}, {dtype}"
        print(f"{title:48} {seconds * 1e3:8.3f} {over['fft']:11.2f} {over['oa']:10.2f}", flush=True)
        ratios.append(min(over["fft"], over["oa"]))
    print(f"Over the better of the two: {statistics.geometric_mean(ratios):.2f}, {min(ratios):.2f}; target 4.5, 3")


def race_image() -> None:
    opencv = importlib.import_module("cv2")
    opencv.setNumThreads(1)
    for side, taps in ((2048, 63), (2000, 51), (2300, 75)):
        x, kernel = noise((side, side), "float32"), noise((taps, taps), "float32")
        flipped = kernel[::-1, ::-1].copy()
        filtered = functools.partial(opencv.filter2D, x, -1, flipped, borderType=opencv.BORDER_CONSTANT)
        seconds, over = race(agreeing(rivals(x, kernel, "same") | {"OpenCV": filtered}), turns=7)
        full = race(rivals(x, kernel, "full"), turns=5)[1]["fft"]
        print(
            f"{side}² with {taps}², same: {seconds * 1e3:.1f} ms; fftconvolve {over['fft']:.2f} ({full:.2f} in full), "
            f"target 6; oaconvolve {over['oa']:.2f}; OpenCV {opencv.__version__} {over['OpenCV']:.2f}, target 3"
        )


def richardson_lucy(image: Any, blur: spfft_jit.Convolver, back: spfft_jit.Convolver, rounds: int) -> Any:
    estimate, blurred, ratio = numpy.full_like(image, 0.5), numpy.empty_like(image), numpy.empty_like(image)
    for _ in range(rounds):
        blur(estimate, out=blurred)
        blurred += 1e-12
        estimate *= back(numpy.divide(image, blurred, out=blurred), out=ratio)
    return estimate


def race_deconvolution() -> None:
    theirs = importlib.import_module("skimage.restoration").richardson_lucy
    for shape, taps in (((64, 256, 256), 15), ((50, 300, 300), 11)):
        image, psf = abs(noise(shape, "float32")), abs(noise((taps,) * 3, "float32"))
        psf /= psf.sum()
        blur, back = (spfft_jit.Convolver(shape, psf, "same", correlate=each) for each in (False, True))
        calls: dict[str, Call] = {
            "ours": functools.partial(richardson_lucy, image, blur, back, 4),
            "theirs": functools.partial(theirs, image, psf, 4, clip=False),
        }
        seconds, over = race(agreeing(calls, 1e-5), turns=3)
        title = f"Richardson-Lucy, {text_of(shape)} with {taps}³"
        print(f"{title}: {seconds * 250:.1f} ms a round; scikit-image {over['theirs']:.2f}, target 6")


def there_and_back(x: Any, spectrum: Any, out: Any) -> None:
    if x.dtype.kind == "c":
        spfft_jit.ifftn(spfft_jit.fftn(x, out=spectrum), out=out)
    else:
        spfft_jit.irfftn(spfft_jit.rfftn(x, out=spectrum), x.shape, out=out)


def report(title: str, calls: dict[str, Call], target: float) -> None:
    """The time of the first call over that of the second, under each way to plan."""
    figures = []
    for effort in ("quick", "measure"):
        spfft_jit.forget_wisdom()
        spfft_jit.set_planning(effort)
        seconds, over = race(calls)
        figures.append(f"{effort} {seconds * 1e6:9.1f} us, {1 / list(over.values())[1]:.2f}")
    spfft_jit.set_planning("quick")
    spfft_jit.forget_wisdom()
    print(f"{title:56} {'; '.join(figures)}; target {target}", flush=True)


def time_products() -> None:
    cases = [(shape, "complex64") for shape in ((4096,), (512, 512), (128, 128, 128), (3000,), (400, 600), (96,) * 3)]
    cases += [((4096,), "complex128"), ((512, 512), "complex128"), ((4096,), "float32"), ((512, 512), "float32")]
    for shape, dtype in cases:
        x = noise(shape, dtype)
        # Results of ours are aligned alike, so both ways get the same arrays.
        spectrum = spfft_jit.fftn(x) if x.dtype.kind == "c" else spfft_jit.rfftn(x)
        h = spectrum.copy()
        out = spfft_jit.multiply_spectrum(x, h)
        calls: dict[str, Call] = {
            "product": functools.partial(spfft_jit.multiply_spectrum, x, h, out=out),
            "bare": functools.partial(there_and_back, x, spectrum, out),
        }
        report(f"multiply_spectrum, {text_of(shape)}, {dtype}, over two", calls, 1.1)


def time_padding() -> None:
    for taps, side in ((63, 2160), (101, 2048), (31, 1000)):
        small, dense = noise((taps, taps), "float32"), noise((side, side), "float32")
        calls: dict[str, Call] = {
            "padded": functools.partial(spfft_jit.rfft2, small, dense.shape),
            "dense": functools.partial(spfft_jit.rfft2, dense),
        }
        report(f"rfft2 of {taps}² padded to {side}², over a dense one", calls, 0.7)


def time_centring() -> None:
    for side in (320, 255, 256, 243, 375, 640):
        x = noise((side, side), "complex64")
        calls: dict[str, Call] = {
            "centred": functools.partial(spfft_jit.fft2, x, centered=True),
            "plain": functools.partial(spfft_jit.fft2, x),
        }
        report(f"fft2 of {side}², centred over plain", calls, 1.1)


def weigh_tiles() -> None:
    """The growth of a new process's peak, less the result. A smaller call has first loaded our code."""
    for shapes, kernel in ((((2048, 2048), (6500, 6500)), (63, 63)), (((64, 256, 256), (140, 550, 550)), (15,) * 3)):
        for shape in shapes:
            program = f"""
import numpy
from spfft_jit import signal
status = lambda name: int(open("/proc/self/status").read().split(name)[1].split()[0]) * 1024
signal.fftconvolve(numpy.ones(2**22, "f4"), numpy.ones(9, "f4"))
x, kernel = numpy.ones({shape}, "f4"), numpy.ones({kernel}, "f4")
open("/proc/self/clear_refs", "w").write("5")
before = status("VmRSS:")
result = signal.fftconvolve(x, kernel)
print(status("VmHWM:") - before - result.nbytes)
"""
            extra = max(int(subprocess.check_output([sys.executable, "-c", program])), 0) / 2**20
            print(f"Memory for {text_of(shape)} with {text_of(kernel)}: {extra:.1f} MiB; target 16 and a row of tiles")


PARTS = {
    "image": race_image,
    "shapes": race_shapes,
    "deconvolution": race_deconvolution,
    "products": time_products,
    "padding": time_padding,
    "centring": time_centring,
    "memory": weigh_tiles,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"the parts are {', '.join(PARTS)}, and not {', '.join(unknown)}")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
