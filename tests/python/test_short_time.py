"""spfft_jit.ShortTime, against its definition in NumPy."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
from namesakes import CALLS, Draw, assert_close
from spfft_jit import ShortTime

HANN = numpy.hanning(33)[:-1]


def by_definition(
    x, window, hop, n, iq=False, offset=0, gain=1, center=None, remove_mean=False, output="spectrum", **rest
):
    x = (x.astype(complex if x.dtype.kind == "c" else float) - offset * (1 + 1j if x.dtype.kind == "c" else 1)) * gain
    x = x[..., ::2] + 1j * x[..., 1::2] if iq else x
    if center:
        x = numpy.pad(x, [(0, 0)] * (x.ndim - 1) + [(window.size // 2,) * 2], center.replace("zeros", "constant"))
    frames = numpy.lib.stride_tricks.sliding_window_view(x, window.size, axis=-1)[..., ::hop, :]
    frames = frames - frames.mean(axis=-1, keepdims=True) if remove_mean else frames
    result = (numpy.fft.fft if x.dtype.kind == "c" else numpy.fft.rfft)(frames * window, n)[..., : rest["bins"]]
    result = result if output == "spectrum" else abs(result) ** (2 if output == "power" else 1)
    result = result * rest.get("weights", 1)
    result = result @ rest["bands"].T if "bands" in rest else result
    result = {"frames": result, "bins": result.swapaxes(-1, -2), "mean": result.mean(axis=-2)}[
        rest.get("layout", "frames")
    ]
    return (
        10 * numpy.log10(result.clip(min=rest["floor"])) * (1 if output == "power" else 2) if "log" in rest else result
    )


def in_pieces(draw, push, finish, whole, unit, axis, result_axis):
    cuts = sorted(unit * draw.randint(0, whole.shape[axis] // unit) for _ in range(draw.randint(0, 6)))
    return numpy.concatenate([*map(push, numpy.split(whole, cuts, axis)), finish()], result_axis)


def test_random_jobs():
    for seed in range(CALLS // 2):
        draw = Draw(seed)
        dtype, length = draw.one_of("i1", "u1", "i2", "i4", "f4", "f8", "c8", "c16"), draw.randint(8, 60)
        iq = dtype[0] != "c" and draw.one_in(3)
        n, hop = length + draw.one_of(0, 0, 7), draw.randint(1, 70)
        window, bins = abs(draw.noise((length,), "f4")) + 1, n // 2 + 1 - draw.one_of(0, 0, 2)
        options = {"iq": iq, "bins": bins, "output": draw.one_of("spectrum", "magnitude", "power")}
        options |= draw.some_of(offset=3, gain=0.25, center=draw.one_of("zeros", "reflect"), layout="bins")
        if options["output"] != "spectrum":
            options |= draw.some_of(remove_mean=True, weights=numpy.arange(1.0, bins + 1), bands=numpy.tri(3, bins, 2))
            options |= draw.some_of(layout="mean", piece=0) | (
                {"log": "db", "floor": 0.3} if "bands" in options else {}
            )
        x = draw.noise((*draw.one_of((), (), (2,), (2, 3)), 2 * draw.randint(60, 300)), dtype)
        stft = ShortTime(window, hop, n, dtype=dtype, planning=draw.one_of("quick", "estimate"), **options)
        result = stft(x)
        assert result.real.dtype == ("f8" if dtype in ("i4", "f8", "c16") else "f4")
        assert_close(result, by_definition(x, window, hop, n, **options).astype(result.dtype), options)
        assert (stft(numpy.moveaxis(x, -1, 0), axis=0) == result).all()
        if x.ndim > 1:
            continue
        if options.get("layout") == "mean":
            assert all(stft.push(piece).size == 0 for piece in (x[:10], x[10:])) and (stft.finish() == result).all()
            continue
        axis = 1 if "layout" in options else 0
        assert (in_pieces(draw, stft.push, stft.finish, x, 2 if iq else 1, 0, axis) == result).all()
        if options["output"] == "spectrum" and hop <= length:
            live = in_pieces(draw, stft.push_spectra, stft.finish_spectra, result, 1, axis, 0)
            assert live.dtype == dtype and (live == stft.inverse(result)).all()


@pytest.mark.parametrize(("dtype", "iq"), [("i2", False), ("i2", True), ("u1", True), ("f4", False), ("c16", False)])
def test_there_and_back(dtype, iq):
    x = Draw(1).noise((2, 1002), dtype)
    stft = ShortTime(HANN, 8, 40, dtype=dtype, iq=iq, offset=127.5 if dtype == "u1" else 0, center="reflect")
    back = stft.inverse(stft(x), 501 if iq else 1002)
    assert back.dtype == dtype and abs(back.astype(complex) - x).max() < (1e-14 if dtype == "c16" else 2e-6)


def test_an_integer_inverse_is_clipped():
    stft = ShortTime(HANN, 8, dtype="i2", center="reflect")
    x = numpy.array([20000, -20000, 100] * 32, "i2")
    assert stft.inverse(2 * stft(x)).tolist() == [32767, -32768, 200] * 32


def test_out():
    x, stft = Draw(2).noise((200,), "f8").copy(), ShortTime(HANN, 64, output="power")
    expected = stft(x)
    for out in (numpy.empty((17, 3)).T, numpy.empty((3, 17), "f4"), x[:51].reshape(3, 17)):
        assert stft(x, out) is out and (out == expected.astype(out.dtype)).all()
    with pytest.raises(ValueError, match="shape"):
        stft(x, numpy.empty((4, 17)))


def test_copies_share_no_live_signal():
    stft = ShortTime(HANN, 8, dtype="i2", iq=True, output="power", bands=numpy.ones((2, 32)), log="ln", center="zeros")
    x = Draw(3).noise((200,), "i2")
    stft.push(x[:50])
    for other in (copy.copy(stft), copy.deepcopy(stft), pickle.loads(pickle.dumps(stft))):
        assert (numpy.concatenate([other.push(x), other.finish()]) == stft(x)).all()
    assert (stft.push(x[50:]) == stft(x)[2:11]).all()
    stft.reset()
    assert (stft.push(x) == stft(x)[:11]).all()


def test_threads_take_turns():
    stft, piece = ShortTime(HANN, 8), numpy.ones(8000)
    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(lambda _: (len(stft.push(piece)), len(stft(piece))), range(40)))
    assert sorted(counts) == [(997, 997)] + [(1000, 997)] * 39


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"window": "hann"}, "window must hold the weights"),
        ({"hop": 0}, "hop must"),
        ({"n": 8}, "n must"),
        ({"dtype": "i8"}, "dtype must"),
        ({"dtype": "c8", "iq": True}, "iq"),
        ({"precision": "f2"}, "precision must"),
        ({"center": True}, "center must"),
        ({"gain": 0}, "gain must"),
        ({"gain": numpy.nan}, "`gain`"),
        ({"log": "db"}, "`log` needs an `output`"),
        ({"layout": "mean"}, "`layout` needs an `output`"),
        ({"floor": 1e-10, "output": "power"}, "`floor` needs a `log`"),
        ({"weights": numpy.ones(16)}, r"weights must be reals of the shape \(17,\)"),
        ({"bands": numpy.ones((17, 3)), "output": "power"}, r"bands must be reals of the shape \(bands, 17\)"),
    ],
)
def test_a_bad_argument_is_named(fault, words):
    with pytest.raises(ValueError, match=words):
        ShortTime(**{"window": HANN, "hop": 8, **fault})


def test_bad_calls_are_refused():
    stft = ShortTime(HANN.astype("f4"), 8)
    assert stft(numpy.ones(31, "f4")).shape == stft([]).shape == (0, 17)
    assert stft([0.5] * 32).shape == stft(numpy.ones(32, "i2")).shape == (1, 17)
    with pytest.raises(TypeError, match="dtype="):
        stft(numpy.ones(99))
    for call, words in (
        (lambda: stft.push(numpy.ones((2, 9), "f4")), "one dimension"),
        (lambda: stft.inverse(numpy.ones((17, 4))), r"\(..., frames, 17\)"),
        (lambda: ShortTime(HANN, 32).inverse(numpy.ones((4, 17))), "cannot be inverted.*sample 0"),
        (lambda: ShortTime(HANN, 8, output="power").inverse(numpy.ones((4, 17))), "`output`"),
        (lambda: ShortTime(HANN, 8, iq=True).push(numpy.ones(9)), "whole pairs"),
        (lambda: ShortTime(HANN, 8, output="power", layout="mean")(numpy.ones(31)), "shorter than a frame"),
    ):
        with pytest.raises(ValueError, match=words):
            call()
