"""The cache, wisdom, the trace, threads and processes."""

import concurrent.futures
import logging
import multiprocessing
import pickle
import subprocess
import sys
import threading

import numpy
import pytest
import scipy.fft
import spfft_jit
from numpy.testing import assert_allclose


def test_a_first_call_is_quick_and_a_second_plans_nothing(fresh, caplog):
    with caplog.at_level(logging.INFO, "spfft_jit"):
        for _ in range(2):
            spfft_jit.fft(numpy.ones(360, complex))
    assert [(record.name, "estimated" in record.message) for record in caplog.records] == [("spfft_jit", True)]


def test_measured_plans_become_wisdom(fresh, caplog, tmp_path):
    file = tmp_path / "wisdom é"
    assert spfft_jit.set_planning("measure") == "quick"
    spfft_jit.rfft(numpy.ones(96))
    spfft_jit.export_wisdom(file)
    spfft_jit.forget_wisdom()
    spfft_jit.set_planning("quick")
    spfft_jit.import_wisdom(file)
    with caplog.at_level(logging.INFO, "spfft_jit"):
        assert spfft_jit.rfft(numpy.ones(96))[0] == 96
    assert "from wisdom" in caplog.text

    file.write_text("My thesis")
    for action in (spfft_jit.import_wisdom, spfft_jit.export_wisdom):
        with pytest.raises(OSError, match="not spfft wisdom"):
            action(file)
    assert file.read_text() == "My thesis"
    with pytest.raises(FileNotFoundError):
        spfft_jit.import_wisdom(tmp_path / "none")
    with pytest.raises(ValueError, match="'fast'"):
        spfft_jit.set_planning("fast")


def test_the_cache_keeps_to_its_limit(fresh):
    spfft_jit.set_cache_limit(1 << 20)
    for n in range(4000, 4100):
        assert spfft_jit.fft(numpy.ones(n, complex))[0] == pytest.approx(n)
        assert spfft_jit.cache_info().bytes <= 1 << 20
    assert 0 < spfft_jit.cache_info().plans < 100
    spfft_jit.set_cache_limit(0)
    assert spfft_jit.fft([1, 1])[0] == 2 and spfft_jit.cache_info() == (0, 0, 0)


def test_only_plans_that_are_used_again_stay(fresh):
    for kept in (16, 50, 50):
        for n in range(300, 350):
            assert spfft_jit.fft(numpy.ones(n, complex))[0] == pytest.approx(n)
        assert spfft_jit.cache_info().plans == kept


def test_a_plan_object():
    x = numpy.random.default_rng(1).normal(size=(6, 20))
    plan = spfft_jit.Plan(x.shape, x.dtype, "dctn", type=3, norm="ortho")
    expected = scipy.fft.dctn(x, 3, norm="ortho")
    assert "6dct3x20dct3" in plan.description and "6dct3" in repr(plan)
    for result in (plan(x), plan(x.copy("F")), plan(x, numpy.empty_like(x)), pickle.loads(pickle.dumps(plan))(x)):
        assert_allclose(result, expected, atol=1e-14)
    with pytest.raises(ValueError, match="shape"):
        plan(x[1:])
    with pytest.raises(TypeError, match="float32"):
        plan(x.astype("f4"))
    with pytest.raises(TypeError, match="axes"):
        spfft_jit.Plan(8, axes=(0,))
    with pytest.raises(ValueError, match="not the name"):
        spfft_jit.Plan(8, function="run")


def test_threads_share_everything(fresh):
    spfft_jit.set_cache_limit(200_000)
    plan = spfft_jit.Plan(3000, planning="estimate")

    def work(seed):
        x = numpy.random.default_rng(seed).normal(size=6000).view(complex)
        if seed % 50 == 0:
            spfft_jit.clear_cache()
        assert_allclose(spfft_jit.ifft(plan(x)), x, atol=1e-13)
        assert_allclose(spfft_jit.fft(x, 2000 + seed % 7), scipy.fft.fft(x, 2000 + seed % 7), atol=1e-11)

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(200)))


def test_the_gil_is_released():
    x = numpy.zeros(1 << 20, complex)
    spfft_jit.fft(x, out=x)
    has_run, may_run = threading.Event(), threading.Lock()
    may_run.acquire()
    other = threading.Thread(target=lambda: may_run.acquire() and has_run.set())
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only the transform lets the other thread in
    try:
        may_run.release()
        assert any(spfft_jit.fft(x, out=x) is x and has_run.is_set() for _ in range(300))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def threaded_sum(n):
    return spfft_jit.fft2(numpy.ones((n, n), complex), workers=2)[0, 0].real


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.skipif(sys.platform != "linux", reason="only there is fork safe")
def test_multiprocessing_works_after_threaded_calls():
    assert threaded_sum(1024) == 1024**2
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(threaded_sum, [1024, 512]).get(120) == [1024**2, 512**2]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_plan_that_does_not_fit_is_a_memory_error():
    program = """
import numpy, resource, spfft_jit, sys
assert not {"scipy", "logging"} & set(sys.modules)
x = numpy.broadcast_to(0j, 50_000_017)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (100 << 20),) * 2)
try:
    spfft_jit.fft(x)
except MemoryError as error:
    print(error, spfft_jit.fft([1, 1]))
"""
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert "out of memory" in said and "2.+0.j" in said


def test_a_plan_takes_a_function_and_knows_that_rfft_takes_reals():
    x = numpy.arange(8.0)
    for plan in (spfft_jit.Plan(8, function="rfft"), spfft_jit.Plan(8, "f8", spfft_jit.rfft)):
        assert_allclose(pickle.loads(pickle.dumps(plan))(x), numpy.fft.rfft(x), atol=1e-13)
    assert spfft_jit.Plan(8).dtype == complex


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((numpy.ones(8),), r"shape .* Plan\(x.shape, x.dtype\)"),
        ((8.5,), "shape must be"),
        ((8, "rfft"), "dtype must be .* `function`"),
        ((8, "f4", numpy.fft.rfft), "function must be"),
    ],
)
def test_a_plan_names_the_argument_that_is_wrong(arguments, words):
    with pytest.raises(TypeError, match=words):
        spfft_jit.Plan(*arguments)


def test_the_memory_of_a_freed_result_serves_the_next():
    x = numpy.ones(2**16, complex)
    kept = spfft_jit.fft(x)
    address = spfft_jit.fft(2 * x).ctypes.data
    others = [numpy.ones(2**16 + 5, complex) for _ in range(4)]  # malloc would hand it to one of these
    again = spfft_jit.fft(3 * x)
    assert again.ctypes.data == address and again.flags.owndata
    assert (kept[0], again[0]) == (2**16, 3 * 2**16) and all((each == 1).all() for each in others)
