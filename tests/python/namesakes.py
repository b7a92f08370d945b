"""Holds a function to its namesake in another library, on random arguments."""

import os
import random
import warnings

import numpy

CALLS = int(os.environ.get("SPFFT_TEST_SHAPES", 150 if os.environ.get("SPFFT_TEST_SAMPLE") else 600))


class Draw(random.Random):
    def one_in(self, count):
        return self.randrange(count) == 0

    def one_of(self, *choices):
        return self.choice(choices)

    def some_of(self, **options):
        """Leaves each option at its default half of the time."""
        return {name: value for name, value in options.items() if self.one_in(2)}

    def noise(self, shape, dtype):
        """In any layout. Integers reach both ends of their range."""
        dtype, numbers = numpy.dtype(dtype), numpy.random.default_rng(self.randrange(2**32))
        if dtype.kind in "iu":
            limits = numpy.iinfo(dtype)
            values = numbers.integers(max(limits.min, -(2**31)), min(limits.max, 2**31), shape, endpoint=True)
            values.flat[:1] = max(limits.min, -(2**31))
        else:
            values = numbers.normal(0.3, 1, shape) + (1j * numbers.normal(size=shape) if dtype.kind == "c" else 0)
        array = values.astype(dtype, order=self.one_of("C", "C", "F"))
        if self.one_in(5):
            array = numpy.repeat(array, 2, axis=-1)[..., ::2]
        return array[..., ::-1] if self.one_in(8) else array


def outcome(function, arguments, options):
    copies = {name: value.copy() if isinstance(value, numpy.ndarray) else value for name, value in options.items()}
    with warnings.catch_warnings(record=True) as caught, numpy.errstate(all="ignore"):
        warnings.simplefilter("always")
        try:
            result = function(*arguments, **copies)
        except Exception as error:
            return error, None
    # A filter matches a warning's first words.
    return result, [(each.category, str(each.message).split()[:3]) for each in caught]


def assert_close(ours, theirs, about, *, weight=1, scale=0):
    """`weight` evens out an error that the problem itself magnifies. `scale` is the size of what may have cancelled."""
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype), about
    is_finite = numpy.isfinite(theirs)
    assert (numpy.isfinite(ours) == is_finite).all(), about
    error, size = (numpy.linalg.norm((array * weight)[is_finite].astype(complex)) for array in (ours - theirs, theirs))
    assert error <= (2e-6 if ours.dtype.char in "fF" else 2e-14) * max(size, scale), (error / size, about)


def both_results(ours, theirs, arguments, options):
    """Returns None if both refuse."""
    about = [
        f"{key}={value.dtype}{value.shape}" if isinstance(value, numpy.ndarray) else f"{key}={value!r:.30}"
        for key, value in (*enumerate(arguments), *options.items())
    ]
    (own, own_warnings), (expected, expected_warnings) = (outcome(each, arguments, options) for each in (ours, theirs))
    if isinstance(expected, Exception):
        assert isinstance(own, type(expected)), f"{expected!r}, but we give {own!r}: {about}"
        return None
    assert not isinstance(own, Exception), f"{own!r}: {about}"
    assert own_warnings == expected_warnings, (own_warnings, expected_warnings, about)
    return own, expected, about
