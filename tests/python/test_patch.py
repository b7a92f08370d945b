"""What `patch` changes, and what it leaves alone."""

import inspect
import pickle
import sys
import threading
import warnings

import numpy
import pytest
import scipy.fft
import scipy.fftpack
import scipy.signal
import spfft_jit
from numpy.fft import rfft
from programs import run_source
from scipy.signal import fftconvolve, welch
from spfft_jit import _patch

X = numpy.random.default_rng(26).normal(size=3000)


def is_patched(taken):
    taken.clear()
    rfft(X)
    return taken == ["numpy.fft.rfft"]


def test_names_that_were_imported_before_are_reached(taken):
    with spfft_jit.patch():
        rfft(X), fftconvolve(X, X[:50]), welch(X), scipy.fft.ifft(X), scipy.fftpack.rfft(X), scipy.fft.dctn(X)
        scipy.signal.correlate(X, X, method="fft")
    assert taken == [
        *("numpy.fft.rfft", "scipy.signal.fftconvolve", "scipy.signal.welch", "scipy.fft.ifft"),
        *("scipy.fftpack.rfft", "scipy.fft.dctn, dstn", "scipy.signal.fftconvolve"),
    ]
    assert taken.passed == []


def test_the_result_is_ours_bit_for_bit():
    ours, theirs = spfft_jit.rfft(X), rfft(X)
    assert (ours != theirs).any()
    with spfft_jit.patch():
        assert (rfft(X) == ours).all() and (scipy.fft.rfft(X) == ours).all()
    assert (rfft(X) == theirs).all()


def test_blocks_nest_and_unpatch_ends_them_all(taken):
    with spfft_jit.patch():
        with pytest.raises(ZeroDivisionError), spfft_jit.patch():
            raise ZeroDivisionError
        assert is_patched(taken)
    assert not is_patched(taken)
    spfft_jit.patch()
    with spfft_jit.patch():
        spfft_jit.patch()
    assert is_patched(taken)
    with spfft_jit.patch():
        spfft_jit.unpatch()
        assert not is_patched(taken)
        spfft_jit.patch()
    assert is_patched(taken)
    spfft_jit.unpatch()
    spfft_jit.unpatch()
    block = spfft_jit.patch()
    for _ in range(2):
        with block:
            assert is_patched(taken)
        assert not is_patched(taken)


def test_functions_look_the_same_and_are_restored():
    modules = (numpy.fft, scipy.fft, scipy.fftpack, scipy.signal)
    functions = (numpy.fft.fft, numpy.fft.irfftn, welch, fftconvolve, scipy.signal.istft)

    def looks():
        return [dict(vars(module)) for module in modules], [
            (each.__name__, each.__module__, each.__doc__, inspect.signature(each), inspect.getsource(each))
            + (inspect.getfullargspec(welch), pickle.dumps(each))
            for each in functions
        ]

    def insides():
        return list(sys.meta_path), [(inspect.unwrap(each).__code__, dict(vars(each))) for each in functions]

    before, inside = looks(), insides()
    with spfft_jit.patch():
        assert looks() == before
        assert insides() != inside
        with pytest.raises(TypeError, match=r"welch\(\) got an unexpected keyword argument 'nope'"):
            welch(X, nope=1)
    assert (looks(), insides()) == (before, inside)


def test_other_arrays_go_to_the_original(taken):
    class Duck:
        def __array_function__(self, function, types, arguments, options):
            return function

    class Subclass(numpy.ndarray):
        pass

    class Convertible:
        def __array__(self, dtype=None, copy=None):
            return X

    with spfft_jit.patch():
        assert numpy.fft.fft(Duck()) is numpy.fft.fft
        for x in (X.view(Subclass), Convertible(), X.astype(numpy.longdouble)):
            rfft(x)
        assert scipy.fft.fft(X.astype(numpy.longdouble)).dtype == numpy.clongdouble
    assert taken == []
    assert [reason for _, reason in taken.passed] == [
        "a subclass of ndarray",
        "not NumPy's array",
        *["long double"] * 2,
    ]


def test_a_warning_is_the_originals_and_names_the_caller(taken):
    def caught():
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            welch(X[:10]), scipy.signal.convolve(numpy.append(X, numpy.nan), X[:9], method="fft"), rfft(X * 1e307)
        return [(str(each.message), each.category, each.filename, each.lineno) for each in notes]

    before = caught()
    with spfft_jit.patch():
        assert caught() == before != []
    assert ("scipy.signal.fftconvolve", "a NaN or an infinity") in taken.passed


def test_a_registered_back_end_still_comes_first(taken):
    class Backend:
        __ua_domain__ = "numpy.scipy.fft"
        __ua_function__ = staticmethod(lambda method, arguments, options: "theirs")

    with spfft_jit.patch():
        with scipy.fft.set_backend(Backend):
            assert scipy.fft.fft(X) == "theirs"
        with scipy.fft.set_backend(spfft_jit):
            assert (scipy.fft.fft(X) == spfft_jit.fft(X)).all()
    assert taken == []


def test_threads_may_call_while_others_patch():
    expected, wrong, done = rfft(X), [], threading.Event()

    def call():
        while not done.is_set():
            wrong.extend([1] * (not numpy.allclose(rfft(X), expected)))

    def toggle():
        for _ in range(1000):
            with spfft_jit.patch():
                pass

    threads = [threading.Thread(target=each) for each in (toggle, toggle, call)]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads[:2]]
    done.set()
    threads[2].join()
    assert wrong == [] and (rfft(X) == expected).all()


@pytest.mark.parametrize("change", ["version", "signature", "absent"])
def test_an_unexpected_library_is_left_alone_with_one_warning(change, taken, monkeypatch):
    if change == "version":
        monkeypatch.setattr(numpy, "__version__", "3.1.0")
    elif change == "signature":
        monkeypatch.setattr(numpy.fft._pocketfft, "irfft2", lambda a, s, axes, norm, device: None)
    else:
        monkeypatch.delattr(numpy.fft._pocketfft, "irfft2")
    with pytest.warns(RuntimeWarning, match="leaves numpy.fft as it is") as notes:
        for _ in range(2):
            with spfft_jit.patch():
                rfft(X), scipy.fft.rfft(X)
    assert len(notes) == 1 and notes[0].filename == __file__
    assert taken == ["scipy.fft.rfft"] * 2 and _patch._state.holders == 0


def test_it_imports_no_library_and_reaches_those_that_come_later():
    pytest.importorskip("librosa")
    run_source("""
        import importlib, sys, warnings
        import numpy, spfft_jit
        from spfft_jit._patch import report

        class Titles(list):
            add = lambda self, title, reason, seconds: self.append(title + reason)

        report.ledger = titles = Titles()
        before = set(sys.modules)
        spfft_jit.patch()
        assert set(sys.modules) == before and not {"scipy", "librosa", "numba"} & before

        import librosa, scipy.signal
        assert type(scipy.signal.__loader__) is type(scipy.signal.__spec__.loader) is type(warnings.__loader__)
        importlib.reload(scipy.fft)
        y = numpy.random.default_rng(0).normal(size=9000)
        librosa.feature.mfcc(y=y), librosa.istft(librosa.stft(y)), scipy.signal.welch(y), numpy.fft.fft2([[1, 2]])
        assert titles == [
            "librosa.feature.melspectrogram", "scipy.fft.dct, dst", "librosa.stft", "librosa.istft",
            "scipy.signal.welch", "numpy.fft.fft2",
        ], titles
    """)
