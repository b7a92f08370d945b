"""multiply_spectrum and centred transforms against their formulas, and padding without a copy."""

import pickle
import tracemalloc

import numpy
import pytest
import spfft_jit
from namesakes import CALLS, Draw, assert_close

scipy_fft = pytest.importorskip("scipy.fft")

TYPES = ("f4", "f8", "c8", "c8", "c16", "i2")


def shape_and_axes(draw):
    rank = draw.one_of(1, 1, 2, 2, 3, 4)
    shape = [draw.randint(1, round(draw.one_of(30, 3000) ** (1 / rank)) + 1) for _ in range(rank)]
    return shape, draw.sample(range(rank), draw.randint(1, rank))


def test_random_products_give_the_formula():
    draw = Draw("multiply")
    for _ in range(CALLS):
        shape, axes = shape_and_axes(draw)
        x = draw.noise(shape, draw.choice(TYPES))
        bins = [1 if draw.one_in(5) else n for n in shape]
        if x.dtype.kind != "c" and draw.one_in(2):
            bins[axes[-1]] = shape[axes[-1]] // 2 + 1
        is_half = x.dtype.kind != "c" and bins[axes[-1]] == shape[axes[-1]] // 2 + 1
        h = draw.noise([3] * draw.one_in(6) + bins, draw.choice(TYPES[:-1]))
        last, lengths = [axis - len(shape) for axis in axes], [shape[axis] for axis in axes]
        forward, back = (scipy_fft.rfftn, scipy_fft.irfftn) if is_half else (scipy_fft.fftn, scipy_fft.ifftn)
        dtype = back(h * forward(x, axes=last), lengths, last).dtype
        expected = back(h * forward(x.astype(numpy.promote_types(x.dtype, "f8")), axes=last), lengths, last)
        scale = numpy.linalg.norm(x.astype(complex)) * abs(h).mean()
        out = x if (x.shape, x.dtype) == (expected.shape, dtype) and draw.one_in(2) else None
        out = draw.noise(expected.shape, dtype) if out is None and draw.one_in(4) else out
        about = (shape, x.dtype, h.shape, h.dtype, axes)
        own = spfft_jit.multiply_spectrum(x, h, axes, out)
        assert out is None or own is out
        assert_close(own, expected.astype(dtype), about, scale=scale)


def test_factors_may_be_a_number_change_or_be_the_output():
    draw = Draw(1)
    x, h = (draw.noise((64, 48), "c8").copy() for _ in range(2))
    assert_close(spfft_jit.multiply_spectrum(x, 2j), 2j * x, "a number")
    for _ in range(2):
        expected = scipy_fft.ifftn(h * scipy_fft.fftn(x))
        assert_close(spfft_jit.multiply_spectrum(x, h, out=h), expected, "out is h")
    assert spfft_jit.multiply_spectrum(x[:0], h[0], axes=1).shape == (0, 48)
    with pytest.raises(ValueError, match="or 25 bins"):
        spfft_jit.multiply_spectrum(x.real, h[:, :24])
    with pytest.raises(TypeError, match="cannot take"):
        spfft_jit.multiply_spectrum(x, h, out=numpy.empty(x.shape, "f4"))


@pytest.mark.parametrize("name", ["fft", "ifft", "rfft", "irfft", "hfft", "ihfft"])
def test_centred_transforms_are_the_plain_ones_between_shifts(name):
    draw = Draw(name)
    for _ in range(CALLS // 3):
        shape, axes = shape_and_axes(draw)
        shape[axes[-1]] += 1
        x = draw.noise(shape, draw.choice(TYPES[:2] if name in ("rfft", "ihfft") else TYPES))
        options = draw.some_of(norm=draw.one_of("ortho", "forward"))
        if draw.one_in(4):
            options["s"] = [draw.randint(1, 2 * shape[axis]) for axis in axes]
        plain = getattr(scipy_fft, name + "n")(numpy.fft.ifftshift(x, axes), axes=axes, **options)
        own = getattr(spfft_jit, name + "n")(x, axes=axes, centered=True, **options)
        assert_close(own, numpy.fft.fftshift(plain, axes), (shape, x.dtype, axes, options), scale=abs(x).max())


def test_a_centred_plan_survives_pickling_and_lines_are_centred_too():
    x = Draw(2).noise((15, 16), "c8")
    plan = pickle.loads(pickle.dumps(spfft_jit.Plan(x.shape, x.dtype, "fft2", centered=True, planning="estimate")))
    assert "centered" in plan.description and "shift" not in plan.description
    assert_close(plan(x), numpy.fft.fftshift(scipy_fft.fft2(numpy.fft.ifftshift(x))), "plan")
    row = x[0].copy()
    assert_close(spfft_jit.fft(row, centered=True), numpy.fft.fftshift(scipy_fft.fft(numpy.fft.ifftshift(row))), "row")


def test_padding_makes_no_copy():
    x = Draw(3).noise((63, 63), "f4")
    spfft_jit.rfft2(x, (1024, 1024))
    tracemalloc.start()
    result = spfft_jit.rfft2(x, (1024, 1024))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.05 * result.nbytes
    assert_close(result, scipy_fft.rfft2(x, (1024, 1024)), "padded")
