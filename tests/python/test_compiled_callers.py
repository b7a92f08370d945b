"""A Plan, called from numba, C and Cython."""

import ctypes
import gc
import pathlib
import shlex
import shutil
import subprocess
import sysconfig
import weakref

import numpy
import pytest
import scipy.fft
import spfft_jit
from namesakes import Draw
from programs import python, written

numba = pytest.importorskip("numba")
GLOBAL = spfft_jit.Plan(16, "complex128", "ifft", planning="quick")


@numba.njit(nogil=True)
def call(plan, x):
    return plan(x)


@numba.njit
def call_into(plan, x, out):
    return plan(x, out=out)


@pytest.mark.parametrize(
    ("name", "dtype", "options"),
    [
        ("fft", "c16", {"n": 15}),
        ("ifft2", "c16", {"norm": "ortho", "overwrite_x": True}),
        ("hfft", "c16", {"axis": 0}),
        ("fft", "f4", {}),
        ("ihfftn", "f4", {}),
        ("dct", "f4", {"norm": "ortho", "orthogonalize": False}),
    ],
)
def test_numba_gives_scipys_result(name, dtype, options):
    x = Draw(1).noise((6, 10), dtype).copy()
    plan, expected = (
        spfft_jit.Plan(x.shape, dtype, name, planning="quick", **options),
        getattr(scipy.fft, name)(x.copy(), **options),
    )
    result = call(plan, x)
    assert result.dtype == expected.dtype and (x == Draw(1).noise((6, 10), dtype)).all()
    assert numpy.linalg.norm(result - expected) < 5 * numpy.finfo(dtype).eps * numpy.linalg.norm(expected)


def test_numba_takes_a_global_and_any_out():
    x = Draw(2).noise((32,), "c16").copy()[::2]
    expected = numpy.fft.ifft(x)
    assert numpy.allclose(numba.njit(lambda x: GLOBAL(x))(x), expected, 0, 1e-15)
    dense, apart = x.copy(), numpy.zeros(48, complex)
    for given, out in ((dense, dense), (x, apart[::3])):
        assert numpy.shares_memory(call_into(GLOBAL, given, out), out)
        assert numpy.allclose(out, expected, 0, 1e-15)
    assert not apart[1::3].any()


def test_numba_refuses_arrays_that_do_not_fit():
    x = numpy.ones(16, complex)
    with pytest.raises(ValueError, match="x has another shape"):
        call(GLOBAL, x[:8])
    with pytest.raises(ValueError, match="out has another shape"):
        call_into(GLOBAL, x, x[:8])
    with pytest.raises(numba.TypingError, match="x must be an array of complex128"):
        call(GLOBAL, x.real.copy())
    with pytest.raises(TypeError, match="make the Plan for float64"):
        call(spfft_jit.Plan(16, "int16", "rfft", planning="quick"), x)


def test_numba_holds_a_plan_for_as_long_as_it_needs_it():
    plan = spfft_jit.Plan(16, planning="quick")
    alive = weakref.ref(plan)
    assert numba.njit(lambda plan: plan)(plan) is plan
    kept = numba.typed.List([plan])
    del plan
    gc.collect()
    assert call(kept[0], numpy.ones(16, complex))[0] == 16
    del kept
    gc.collect()
    assert alive() is None


def compiled(source, target):
    if not (compiler := shutil.which("cc")) or not sysconfig.get_config_var("LDSHARED"):
        pytest.skip("there is no C compiler")
    folders = [f"-I{each}" for each in (spfft_jit.get_include(), sysconfig.get_path("include"))]
    shared = shlex.split(sysconfig.get_config_var("LDSHARED"))[1:]
    subprocess.run([compiler, "-fPIC", *shared, *folders, source, "-o", target], check=True)
    return str(target)


def test_c_calls_the_capsule_of_a_plan_that_has_gone(tmp_path):
    source = written(
        tmp_path / "caller.c",
        """
        #include <Python.h>
        #include <spfft_jit_plan.h>
        int run(PyObject* capsule, const void* in, void* out) {
          const spfft_jit_plan* plan = PyCapsule_GetPointer(capsule, SPFFT_JIT_PLAN_CAPSULE);
          if (plan->size < sizeof *plan || plan->rank != 1 || plan->execute(plan, in, out) != 0) return -1;
          return (int)plan->out_shape[0];
        }
        """,
    )
    run = ctypes.PyDLL(compiled(source, tmp_path / "caller.so")).run
    run.argtypes = ctypes.py_object, ctypes.c_void_p, ctypes.c_void_p
    capsule, x, out = spfft_jit.Plan(8, float, "rfft").capsule, numpy.arange(8.0), numpy.empty(5, complex)
    gc.collect()
    assert run(capsule, x.ctypes.data, out.ctypes.data) == 5 and numpy.allclose(out, numpy.fft.rfft(x))
    assert run(capsule, None, None) == -1


def test_cython_calls_a_plan_without_the_gil(tmp_path):
    pytest.importorskip("Cython")
    written(
        tmp_path / "caller.pyx",
        """
        from spfft_jit.plan cimport plan_of, spfft_jit_plan

        def twice(plan, double complex[::1] x):
            cdef const spfft_jit_plan* own = plan_of(plan)
            with nogil:
                own.execute(own, &x[0], &x[0])
                own.execute(own, &x[0], &x[0])
        """,
    )
    python("-m", "cython", "-3", f"-I{pathlib.Path(spfft_jit.__file__).parents[1]}", "caller.pyx", cwd=tmp_path)
    compiled(tmp_path / "caller.c", tmp_path / "caller.so")
    program = (
        "import caller, numpy, spfft_jit; x = numpy.arange(4) + 0j; caller.twice(spfft_jit.Plan(4), x); print(x.real)"
    )
    assert python("-c", program, cwd=tmp_path).stdout == "[ 0. 12.  8.  4.]\n"
