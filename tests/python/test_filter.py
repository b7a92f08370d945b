"""The streaming filter, against direct sums."""

import base64
import copy
import pickle
import threading
import warnings

import numpy
import pytest
import scipy.signal
from hypothesis import given, settings
from hypothesis import strategies as st
from spfft_jit import Filter
from test_streams import TYPES, assert_close, noise

# In float32, on the inputs [1, 3] and [2, 4]: 2 samples into a fade of 4, from the matrix
# [[[1, 2], None], [[0, 3], [4]]] to [[[0, 0, 8], None], [None, [0, -4]]].
FORMAT_1 = """
gASVUQEAAAAAAACMEXNwZmZ0X2ppdC5fZmlsdGVylIwGRmlsdGVylJOUKYGUfZQojAZmb3JtYXSUSwGMBWR0eXBllIwHZmxvYXQzMpSMCHNldHRpbmdz
lH2UKIwIY2hhbm5lbHOUSwJLAoaUjAhtYXhfdGFwc5RLA4wFYmxvY2uUSwCMCHBsYW5uaW5nlIwIZXN0aW1hdGWUjARheGlzlEsAjApmaXJzdF90eXBl
lIwHZmxvYXQzMpSMDWlzX3R5cGVfZ2l2ZW6UiHWMBXN0YXRllChDEAAAgD8AAABAAABAQAAAgECUXZQoSwBLAEMMAAAAPwAAgD8AAIBAlIeUSwBLAUMI
AAAAAAAAwD+Uh5RLAUsBQwgAAABAAAAAwJSHlGVdlChLAEsAQwwAAAAAAAAAAAAAAEGUh5RLAUsBQwgAAAAAAACAwJSHlGVLAnSUjARtb3JllH2UdWIu
"""


def direct(taps, x):
    return numpy.convolve(numpy.asarray(taps) * numpy.ones(1), x)[: len(x)]


def in_blocks(stream, x, block):
    return numpy.concatenate([stream(x[start : start + block]) for start in range(0, len(x), block)])


@given(TYPES, st.integers(1, 3000), st.sampled_from([0, 1, 64, 441]), st.lists(st.integers(0, 4000), max_size=6))
@settings(max_examples=40)
def test_any_calls_give_one_signal(dtype, count, block, cuts):
    taps, x = noise((count,), dtype), noise((8000,), dtype)[::2]
    stream = Filter(taps, block)
    assert_close(numpy.concatenate([stream(piece) for piece in numpy.split(x, sorted(cuts))]), direct(taps, x))
    stream.reset()
    memory = numpy.append(x, 0).astype(stream.dtype)
    assert_close(stream(memory[:-1], out=memory[1:]), direct(taps, x))


@pytest.mark.parametrize("axis", [0, -1])
def test_channels(axis):
    x = noise((2, 3000), "f4")
    short, middling, long = (noise((count,), "f4") for count in (5, 300, 2000))
    cases = [
        (
            [[short, long], [None, middling], [None, None]],
            [direct(short, x[0]) + direct(long, x[1]), direct(middling, x[1]), 0 * x[0]],
        ),
        ([long, None], [direct(long, x[0]), 0 * x[0]]),
        (numpy.stack([middling, long[:300]]), [direct(middling, x[0]), direct(long[:300], x[1])]),
        (numpy.stack([middling, long[:300]])[None], [direct(middling, x[0]) + direct(long[:300], x[1])]),
    ]
    for taps, exact in cases:
        stream = Filter(taps, 128, axis=axis)
        pieces = [stream(numpy.moveaxis(piece, 1, axis)) for piece in numpy.split(x, [0, 128, 256, 1000], axis=1)]
        assert_close(numpy.moveaxis(numpy.concatenate(pieces, axis), axis, 1), numpy.array(exact))
    samples = numpy.moveaxis(x, 1, axis).copy()
    assert Filter([[None, [1]], [[1], None]], axis=axis, dtype="f4")(samples, out=samples) is samples
    assert_close(numpy.moveaxis(samples, axis, 1), x[::-1])


@given(
    st.sampled_from([0, 64, 512]),
    st.lists(st.tuples(st.integers(1, 5000), st.integers(0, 1500), st.integers(0, 700)), min_size=1, max_size=7),
)
@settings(max_examples=30)
def test_each_fade_starts_at_once_from_what_is_heard(block, changes):
    x = noise((9000,), "f8")
    stream = Filter(noise((700,), "f8"), block, max_taps=5000)
    outputs, weights = [direct(noise((700,), "f8"), x)], numpy.ones((1, x.size))
    results, now = [stream(x[:3000])], 3000
    for count, fade, samples in changes:
        stream.set_taps(noise((count,), "f8"), fade)
        outputs.append(direct(noise((count,), "f8"), x))
        share = numpy.clip(numpy.arange(x.size - now) / fade, 0, 1) if fade else numpy.ones(x.size - now)
        weights[:, now:] = weights[:, now, None] * (1 - share)
        weights = numpy.vstack([weights, numpy.append(numpy.zeros(now), share)])
        results.append(stream(x[now : now + samples]))
        now += samples
    assert_close(numpy.concatenate([*results, stream(x[now:])]), (weights * outputs).sum(0))


@pytest.mark.parametrize("fade", [0, 1000])
def test_a_steady_signal_stays_steady_under_new_taps(fade):
    stream = Filter(scipy.signal.firwin(331, 0.1), 64, max_taps=4001)
    stream(numpy.ones(5000))
    stream.set_taps(scipy.signal.firwin(4001, 0.3), fade)
    assert abs(in_blocks(stream, numpy.ones(6400), 64) - 1).max() < 1e-14


def test_bad_taps_are_refused_and_the_old_ones_play_on():
    taps, x = noise((300,), "f4"), noise((2000,), "f4")
    stream = Filter(taps, 64)
    first = stream(x[:1000])
    for bad, fade, cause in [
        ([1, numpy.nan], 0, "tap 1 .* is NaN"),
        ([numpy.inf], 9, "infinite"),
        ([1j, numpy.nan], 0, "NaN"),
        (numpy.ones(301), 0, "301 taps.*at most 300.*max_taps"),
        ([[1.0]], 0, "one response, but these taps have 1 inputs"),
        (1.0, 0, "one dimension"),
        ([1.0], -1, "fade"),
        ([1.0], 2**62, "fade"),
    ]:
        with pytest.raises(ValueError, match=cause):
            stream.set_taps(bad, fade)
    assert_close(numpy.append(first, stream(x[1000:])), direct(taps, x))
    assert stream.dtype == "f4"


def test_another_thread_may_set_the_taps():
    stream = Filter(numpy.full(3000, 1 / 3000), 64, max_taps=6000)
    stream(numpy.ones(6000))
    changer = threading.Thread(target=lambda: [stream.set_taps(numpy.full(n, 1 / n), n) for n in range(200, 6000, 200)])
    changer.start()
    while changer.is_alive():
        assert abs(stream(numpy.ones(64)) - 1).max() < 1e-13
    assert abs(stream(numpy.ones(9000)) - 1).max() < 1e-13


@pytest.mark.parametrize("twin_of", [copy.copy, copy.deepcopy, Filter.copy, lambda f: pickle.loads(pickle.dumps(f))])
@pytest.mark.parametrize("shape", [(), (3, 2)])
def test_a_copy_has_the_state_and_goes_on_alone(twin_of, shape):
    x = noise((*shape[1:], 9000), "f4")
    stream = Filter(noise((*shape, 2500), "f4"), 64, max_taps=3000)
    stream.room = ["hall"]
    quiet = twin_of(stream)
    stream(x[..., :4000])
    for count in (3000, 10):
        stream.set_taps(noise((*shape, count), "f4"), 2000)
        stream(x[..., 4000:4500])
    twin = twin_of(stream)
    assert_close(twin(x[..., 4500:]), stream(x[..., 4500:]))
    assert twin.room == ["hall"] and not quiet(0 * x).any()


def test_a_stored_pickle_opens():
    stream = pickle.loads(base64.b64decode(FORMAT_1))
    assert stream.dtype == "f4"
    assert stream(numpy.array([[0, 0], [1, 1], [0, 0], [0, 0]], "f4")).tolist() == [
        [7, -3.5],
        [18.25, 1],
        [0, -4],
        [8, 0],
    ]


def test_real_taps_take_a_complex_signal():
    taps, real, pairs = noise((900,), "f4"), noise((2000,), "f4"), noise((3000,), "c8")
    stream = Filter(taps, 64)
    results = [stream(real), stream(pairs), stream(real)]
    assert [result.dtype for result in results] == ["f4", "c8", "c8"]
    assert_close(
        numpy.concatenate(results), scipy.signal.lfilter(taps.astype("f8"), 1, numpy.concatenate([real, pairs, real]))
    )
    stream.reset()
    assert stream.dtype == "f4"
    assert_close(stream(real), direct(taps, real))
    stream.set_taps(1j * taps)
    stream.reset()
    assert_close(stream(real), direct(1j * taps, real))
    assert Filter(taps)(pairs.astype("c16")).dtype == "c16"


def test_lost_digits_get_a_warning_that_names_the_remedy():
    taps, x = noise((9,), "f4"), noise((99,), "f8")
    with pytest.warns(UserWarning, match="float64.*float32.*dtype=") as caught:
        assert Filter(taps)(x).dtype == "f4"
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert [Filter(taps, dtype=dtype)(x).dtype for dtype in ("f4", "f8")] == ["f4", "f8"]
        assert Filter(taps)(x.astype("i2")).dtype == "f4"


def test_a_filter_names_what_is_wrong():
    stream = Filter([1.0, 2.0], dtype=float)
    assert "2 real double taps" in stream.description
    with pytest.raises(TypeError, match="leave dtype= out"):
        stream([1j])
    for make, cause in [
        (lambda: stream([[1.0]]), "one dimension"),
        (lambda: Filter([]), "at least 1 tap"),
        (lambda: Filter([1, 2], max_taps=1), "max_taps"),
        (lambda: Filter(numpy.ones((48000, 2))), "last axis"),
        (lambda: Filter([[[1], [1]], [[1]]]), "every input"),
        (lambda: Filter(numpy.ones((2, 5)))(numpy.ones((9, 2))), r"\(2, samples\).*axis="),
        (lambda: Filter([1], axis=1), "axis"),
    ]:
        with pytest.raises(ValueError, match=cause):
            make()
    assert Filter([2], dtype=complex)([1j]).tolist() == [2j]
    assert numpy.isnan(pickle.loads(pickle.dumps(Filter([numpy.nan, 0])))([1])).all()
