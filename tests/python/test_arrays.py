"""Copies, overlap and `out`."""

import tracemalloc

import numpy
import pytest
import scipy.fft
import spfft_jit
from numpy.testing import assert_allclose


def noise(*shape):
    return numpy.random.default_rng(1).normal(size=(*shape, 2)).view(complex)[..., 0]


def test_strided_data_is_not_copied():
    x = noise(300, 400)[::-2, ::2].T
    for transform, given in (
        (spfft_jit.fft2, x),
        (spfft_jit.fft, x.real),
        (spfft_jit.rfftn, x.imag),
        (spfft_jit.dct, x),
    ):
        tracemalloc.start()
        result = transform(given)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert result.nbytes <= peak < 1.1 * result.nbytes


def test_overwrite_x_reuses_the_input():
    x = noise(64, 30)
    expected = scipy.fft.fft2(x)
    assert spfft_jit.fft2(x, overwrite_x=True) is x
    assert_allclose(x, expected, atol=1e-12)


@pytest.mark.parametrize("view", [lambda a: a[:40], lambda a: a[3:43], lambda a: a[39::-1], lambda a: a[:40].T])
def test_out_may_overlap_the_input(view):
    memory = noise(50, 40)
    expected = scipy.fft.fft2(memory[:40])
    assert_allclose(spfft_jit.fft2(memory[:40], out=view(memory)), expected, atol=1e-12)


def test_out_is_cast_or_refused():
    x = noise(8)
    assert_allclose(spfft_jit.fft(x, out=numpy.empty(8, "c8")), scipy.fft.fft(x), atol=1e-5)
    with pytest.raises(ValueError, match="shape"):
        spfft_jit.fft(x, out=numpy.empty(9, complex))
    with pytest.raises(TypeError, match="float64"):
        spfft_jit.fft(x, out=numpy.empty(8))
    with pytest.raises(TypeError, match="list"):
        spfft_jit.fft(x, out=[0] * 8)
    with pytest.raises(ValueError, match="read-only"):
        spfft_jit.fft(x, out=numpy.broadcast_to(0j, 8))


def test_subclasses_give_plain_arrays():
    result = spfft_jit.fft(numpy.ma.array([1.0, 1.0]))
    assert type(result) is numpy.ndarray and result.tolist() == [2, 0]


def test_arguments_that_compare_equal_are_not_confused():
    assert spfft_jit.fft([1, 1], n=numpy.int8(4)).size == 4
    with pytest.raises(TypeError):
        spfft_jit.fft([1, 1], n=4.0)


def test_running_out_of_memory_is_a_memory_error():
    with pytest.raises(MemoryError):
        spfft_jit.fft(numpy.broadcast_to(0j, (2**30, 2**10)))


def test_a_large_result_is_aligned_and_otherwise_ordinary():
    results = [spfft_jit.fft(numpy.ones(n, complex)) for n in range(2000, 2008)]
    assert all(result.ctypes.data % 64 == 0 and result.flags.owndata for result in results)
    grown = results.pop()
    grown.resize(50_000, refcheck=False)
    assert abs(grown[0] - 2007) < 1e-9 and not grown[2007:].any()
    assert numpy._core.multiarray.get_handler_name() == "default_allocator"


@pytest.mark.parametrize("target", [numpy.s_[:, 1], numpy.s_[::-1, 0], numpy.s_[:, 0], numpy.s_[3]])
def test_a_column_goes_to_another_part_of_its_array_without_a_copy_of_the_rest(target):
    a = numpy.random.default_rng(1).standard_normal((64, 128)).view(complex)
    expected = a.copy()
    expected[target] = numpy.fft.fft(a[:, 0])
    spfft_jit.fft(a[:, 0], out=a[target])
    numpy.testing.assert_allclose(a, expected, atol=1e-12)
