"""spfft_jit.signal's convolutions against SciPy's, and Convolver against direct sums."""

import concurrent.futures
import inspect

import numpy
import pytest
import spfft_jit
from namesakes import CALLS, Draw, assert_close, both_results

pytest.importorskip("scipy", "1.17")
import scipy.fft  # noqa: E402
import scipy.signal  # noqa: E402

TYPES = ("f4", "f4", "f4", "f8", "f8", "c8", "c16", "i2", "u1", "i8", "f2", "?", ">f4")
MODES = ("full", "same", "valid")


def shapes(draw):
    rank = draw.one_of(1, 1, 2, 2, 2, 3, 4)
    most = round(draw.one_of(30, 3000, 40000) ** (1 / rank))
    shape = [1 if draw.one_in(8) else draw.randint(1, most) for _ in range(rank)]
    kernel = [draw.one_of(1, n, draw.randint(1, n), draw.randint(1, n // 4 + 1), draw.randint(1, most)) for n in shape]
    if draw.one_in(40):
        draw.one_of(shape, kernel)[draw.randrange(rank)] = 0
    if draw.one_in(40):
        kernel.append(1)
    return (kernel, shape) if draw.one_in(5) else (shape, kernel)


@pytest.mark.parametrize("name", ["fftconvolve", "oaconvolve"])
def test_random_calls_give_what_scipy_gives(name):
    ours, theirs = getattr(spfft_jit.signal, name), getattr(scipy.signal, name)
    assert list(inspect.signature(ours).parameters) == list(inspect.signature(theirs).parameters)
    draw, compared = Draw(name), 0
    for _ in range(CALLS):
        shape, kernel_shape = shapes(draw)
        dtype = draw.choice(TYPES)
        x, kernel = draw.noise(shape, dtype), draw.noise(kernel_shape, draw.choice(TYPES) if draw.one_in(4) else dtype)
        axes = draw.sample(range(-len(shape), len(shape)), draw.randint(0 if draw.one_in(20) else 1, len(shape)))
        options = draw.some_of(axes=axes[0] if len(axes) == 1 else axes) | {"mode": draw.choice((*MODES * 9, "none"))}
        if (results := both_results(ours, theirs, (x, kernel), options)) is None:
            continue
        own, expected, about = results
        if expected.size == 0 or expected.dtype.char not in "fdFD":
            assert own.dtype == expected.dtype and numpy.array_equal(own, expected), about
            continue
        full = scipy.signal.fftconvolve(x.astype(complex), kernel.astype(complex), axes=options.get("axes"))
        scale = numpy.linalg.norm(full) * min(1, 3 * (own.size / full.size) ** 0.5)
        # SciPy transforms each array in its own precision, even where the result is wider.
        if any(array.dtype.char in "efF" for array in (x, kernel)):
            assert own.dtype == expected.dtype, about
            own, expected = (array.astype("c8") for array in (own, expected))
        assert_close(own, expected, about, scale=scale)
        compared += 1
    assert compared > CALLS / 2


def test_scalars_lists_and_integers_that_need_no_transform():
    for arguments in ((3, 4), ([1, 2, 3], [2]), ([], [1]), ([[1], [2]], [[1, 2, 3]]), ([1, 2], [3, 4.5])):
        for mode in MODES:
            own, expected = (each.fftconvolve(*arguments, mode) for each in (spfft_jit.signal, scipy.signal))
            assert (own.shape, own.dtype) == (expected.shape, expected.dtype) and numpy.allclose(own, expected)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("shape", "kernel_shape"), [((700, 900), (8, 13)), ((400000,), (100,)), ((3, 90000), (3, 9))])
def test_large_arrays_in_tiles_and_on_threads(shape, kernel_shape, mode):
    draw = Draw(1)
    x, kernel = draw.noise(shape, "f4"), draw.noise(kernel_shape, "f4")
    expected = scipy.signal.fftconvolve(x, kernel, mode)
    with scipy.fft.set_workers(2):
        assert_close(spfft_jit.signal.oaconvolve(x, kernel, mode), expected, mode)


def test_threads_convolve_with_kernels_of_their_own():
    x = Draw(2).noise((300, 300), "f8")
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda k: spfft_jit.signal.fftconvolve(x, numpy.full((5, 5), k)), range(1, 41)))
    expected = scipy.signal.convolve2d(x, numpy.ones((5, 5)))
    for k, result in enumerate(results, 1):
        assert_close(result, k * expected, k)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("dtype", ["f4", "c16"])
def test_a_convolver_keeps_its_kernel_until_it_gets_another(mode, dtype):
    draw = Draw(3)
    x = draw.noise((3, 40, 50), dtype)
    for correlate, direct in ((False, scipy.signal.convolve), (True, scipy.signal.correlate)):
        kernel = draw.noise((6, 5), dtype)
        convolver = spfft_jit.Convolver(x.shape, kernel, mode, correlate=correlate)
        for _ in range(2):
            expected = direct(x.astype(numpy.promote_types(dtype, "f8")), kernel[None], mode, "direct").astype(dtype)
            kernel[...] = draw.noise(kernel.shape, dtype)
            assert_close(convolver(x), expected, correlate)
            for out in (numpy.empty(convolver.result_shape, dtype, order) for order in "CF"):
                assert convolver(x, out=out) is out
                assert_close(out, expected, correlate)
            convolver.set_kernel(kernel)


def test_a_convolver_may_write_over_its_input():
    x = Draw(4).noise((50000,), "f8").copy()
    expected = numpy.convolve(x, [1, 2, 3], "same")
    convolver = spfft_jit.Convolver(x.shape, [1, 2, 3], "same", planning="measure")
    assert "tiles" in repr(convolver)
    assert_close(convolver(x, out=x), expected, "in place")


def test_a_convolver_refuses_what_does_not_fit_and_keeps_its_kernel():
    convolver = spfft_jit.Convolver(4, [1.0, 1.0])
    for error, words, call in (
        (ValueError, "made for", lambda: convolver([1, 2, 3])),
        (ValueError, "made for", lambda: convolver.set_kernel([1, 2, 3])),
        (TypeError, "dtype", lambda: convolver.set_kernel([1j, 2])),
        (ValueError, "shape", lambda: convolver([1, 2, 3, 4], out=numpy.empty(4))),
        (TypeError, "not the data", lambda: spfft_jit.Convolver(numpy.ones((4, 4)), [1.0])),
        (ValueError, "fewer", lambda: spfft_jit.Convolver(4, [[1.0]])),
        (ValueError, "overflows", lambda: spfft_jit.Convolver((2**25, 2**25), numpy.ones((2, 2)))),
        (ValueError, "mode", lambda: spfft_jit.Convolver(4, [1.0], "circular")),
    ):
        with pytest.raises(error, match=words):
            call()
    assert numpy.allclose(convolver([1, 2, 3, 4]), [1, 3, 5, 7, 4])
    assert spfft_jit.Convolver((0, 4), numpy.ones((2, 2)))(numpy.empty((0, 4))).shape == (0, 5)
