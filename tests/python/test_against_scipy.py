"""Seeded calls of every function, on arrays of every kind, against SciPy's results and exceptions."""

import inspect
import os

import numpy
import pytest
import scipy.fft
import spfft_jit
from hypothesis import given, settings
from hypothesis import strategies as st

FOURIER = [name + suffix for name in "fft ifft rfft irfft hfft ihfft".split() for suffix in ("", "2", "n")]
TRIGONOMETRIC = [name + suffix for name in "dct idct dst idst".split() for suffix in ("", "n")]
TYPES = "f8 c16 f4 c8 f2 i2 u1 ? >f8 >c8".split()
EXAMPLES = int(os.environ.get("SPFFT_TEST_SHAPES", 1500)) // int(os.environ.get("SPFFT_TEST_SAMPLE", 1))


def misplaced(x, pad):
    """As a field of records, after so many bytes."""
    records = numpy.zeros(x.shape, [("pad", f"V{pad}"), ("x", x.dtype)])
    records["x"] = x
    return records["x"]


def read_only(x):
    x.flags.writeable = False
    return x


VIEWS = {
    "plain": lambda x: x,
    "fortran": lambda x: x.copy("F"),
    "reversed": lambda x: numpy.flip(x).copy()[(slice(None, None, -1),) * x.ndim + (...,)],
    "strided": lambda x: numpy.stack([x, x], -1)[..., 1],
    "broadcast": lambda x: numpy.broadcast_to(x[..., :1], x.shape) if x.ndim else x,
    "unaligned": lambda x: misplaced(x, 1),
    "half a step": lambda x: misplaced(x, max(x.itemsize // 2, 1)),
    "read-only": read_only,
    "list": lambda x: x.tolist(),
}


@st.composite
def calls(draw):
    name = draw(st.sampled_from(FOURIER + TRIGONOMETRIC))
    rank = draw(st.sampled_from([1, 2, 3, 2, 3, 1, 4, 2, 3, 0]))
    length = st.sampled_from([*range(2, (300, 300, 40, 12, 6)[rank]), 1, 0])
    shape = tuple(draw(length) for _ in range(rank))
    random = numpy.random.default_rng(sum(shape))
    dtype = numpy.dtype(draw(st.sampled_from(TYPES)))
    values = random.uniform(0, 9, shape) - 4.5 * (dtype.kind != "u")
    x = numpy.asarray(values + 1j * random.uniform(-4, 4, shape) if dtype.kind == "c" else values).astype(dtype)
    axis = st.sampled_from([*range(-rank, rank)] * 4 + [rank])
    options = {
        "norm": st.sampled_from(["ortho", "forward", "backward"] * 4 + ["other"]),
        "workers": st.sampled_from([2, -1, 1, 1, 0]),
    }
    if name[-1] in "2n":
        axes = draw(st.lists(axis, max_size=rank + 1, unique_by=lambda axis: axis % max(rank, 1)))
        options["axes"] = st.just(tuple(axes))
        options["s"] = st.lists(length | st.just(-1), min_size=len(axes), max_size=len(axes))
    else:
        options.update(n=length, axis=axis)
    if name in TRIGONOMETRIC:
        options.update(type=st.sampled_from([1, 2, 3, 4] * 3 + [5]), orthogonalize=st.booleans())
    return name, VIEWS[draw(st.sampled_from(list(VIEWS)))](x), draw(st.fixed_dictionaries({}, optional=options))


def assert_close(ours, theirs, x, exact=None):
    assert (ours.shape, ours.dtype.char) == (theirs.shape, theirs.dtype.char)
    if theirs.dtype.kind not in "fc":  # no axis was transformed
        assert numpy.array_equal(ours, theirs)
        return
    error = numpy.linalg.norm((ours - (theirs if exact is None else exact)).ravel())
    # A sum of a few points may cancel.
    size = max(
        numpy.linalg.norm(theirs.ravel()), numpy.abs(numpy.asarray(x, complex)).max(initial=0) * (theirs.size < 16)
    )
    assert error <= 12 * numpy.finfo(theirs.dtype).eps * size


def scipys(name, x, options):
    """SciPy's result, but for its two slips."""
    function = getattr(scipy.fft, name)
    if options.get("n") == 0 and name in ("irfft", "hfft"):
        function(x, **options)
        raise ValueError("SciPy takes this for 1")
    if "orthogonalize" in options and x.dtype.kind == "c" and x.ndim > 0 and options.get("axes") != ():
        return function(x.real, **options) + 1j * function(x.imag, **options)  # it drops the argument
    return function(x, **options)


@given(calls(), st.sampled_from(["return", "out", "overwrite"]))
@settings(max_examples=EXAMPLES)
def test_results_and_exceptions_are_scipys(call, way):
    name, x, options = call
    before = numpy.array(x)
    try:
        theirs = scipys(name, numpy.array(x), options)
    except Exception as error:
        # Two faults at once may be found in either order.
        is_twofold = type(error) is ValueError and numpy.iscomplexobj(x) and name.startswith(("rfft", "ihfft"))
        also = (TypeError,) * is_twofold + (IndexError, ValueError) * (len(options) + (numpy.size(x) < 2) > 1)
        with pytest.raises((type(error), *also)):
            getattr(spfft_jit, name)(x, **options)
        return
    exact = scipys(name, before.astype(numpy.result_type(before, numpy.longdouble)), options)
    if way == "overwrite":
        assert_close(getattr(spfft_jit, name)(x, overwrite_x=True, **options), theirs, before, exact)
        return
    for view in ("reversed", "unaligned") if way == "out" else (None, None):
        out = view and VIEWS[view](numpy.full_like(theirs, 7))
        ours = getattr(spfft_jit, name)(x, out=out, **options)
        assert out is None or ours is out
        assert_close(ours, theirs, before, exact)
        assert numpy.array_equal(x, before)


@pytest.mark.parametrize("name", FOURIER + TRIGONOMETRIC)
def test_signatures_start_as_scipys(name):
    ours, theirs = (inspect.signature(getattr(module, name)).parameters.values() for module in (spfft_jit, scipy.fft))
    own = [("out", None), ("centered", False)] if "fft" in name else [("out", None)]
    assert [(p.name, p.default) for p in ours] == [*((p.name, p.default) for p in theirs), *own]


@pytest.mark.parametrize(
    "name, x, options",
    [
        ("fft", [], {}),
        ("fft", 3.0, {}),
        ("fft", [1, 2], {"n": 0}),
        ("fft", [1, 2], {"n": 2.5}),
        ("fft", [1, 2], {"axis": 1}),
        ("fft", [1, 2], {"norm": 1}),
        ("fft", [1, 2], {"workers": -(10**6)}),
        ("fft", [1, 2], {"plan": 1}),
        ("fft", ["a", "b"], {}),
        ("rfft", [1j, 2], {}),
        ("irfft", [1], {}),
        ("fftn", [[1, 2]], {"axes": (0, -2)}),
        ("fftn", [[1, 2]], {"s": (1, 2, 3)}),
        ("fftn", [[1, 2]], {"s": (2.0, 2.0)}),
        ("fftn", [[1, 2]], {"s": (2,), "axes": (0, 1)}),
        ("rfftn", [[1, 2]], {"axes": ()}),
        ("dct", [1], {"type": 1}),
        ("idst", [1, 2], {"type": 0}),
    ],
)
def test_each_fault_raises_what_scipy_does(name, x, options):
    with pytest.raises(Exception) as theirs:  # noqa: B017
        getattr(scipy.fft, name)(x, **options)
    with pytest.raises(theirs.type):
        getattr(spfft_jit, name)(x, **options)


def test_only_the_transformed_axes_count_in_the_scale():
    result = spfft_jit.fftn(numpy.ones((2, 3)), axes=(0,), norm="ortho")
    numpy.testing.assert_allclose(result, [[2**0.5] * 3, [0] * 3], rtol=3e-16)


@given(st.integers(0, 10**4) | st.integers(0, 10**15), st.booleans())
def test_fast_lengths(target, real):
    assert spfft_jit.next_fast_len(target, real) == scipy.fft.next_fast_len(target, real)
    assert spfft_jit.prev_fast_len(target, real) == scipy.fft.prev_fast_len(target, real)


def test_frequencies_and_shifts():
    assert spfft_jit.fftfreq(4, 0.5).tolist() == [0, 0.5, -1, -0.5]
    assert spfft_jit.rfftfreq(4, d=0.5).tolist() == [0, 0.5, 1]
    assert spfft_jit.fftshift([[0, 1, 2]], axes=1).tolist() == [[2, 0, 1]]
    assert spfft_jit.ifftshift([2, 0, 1]).tolist() == [0, 1, 2]
