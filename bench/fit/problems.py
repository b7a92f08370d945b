"""The problems to sample: a seeded mix of every kind that the library plans."""

import math
import random


class Draw:
    def __init__(self, seed: int, most_points: int) -> None:
        self._random = random.Random(seed)
        self._most = most_points

    def _about(self, least: float, most: float) -> int:
        most = min(most, self._most)
        return round(2 ** self._random.uniform(math.log2(min(least, most)), math.log2(most)))

    def _near(self, size: int, primes: tuple[int, ...]) -> int:
        n = 1
        while n < size * 0.7:
            n *= self._random.choice(primes if n * primes[-1] < 2 * size else (2,))
        return max(n, 2)

    def _length(self, size: int) -> int:
        """As programs choose them: mostly powers of two, or other products of small primes."""
        kinds = ((2,), (2, 2, 2, 3, 5), (2, 2, 3, 5, 7), (2, 3, 5, 7, 11, 13))
        return self._near(size, self._random.choices(kinds, (5, 3, 2, 1))[0])

    def _words(self, *choices: str) -> str:
        return self._random.choice(choices) + self._random.choice(("", "", ",double"))

    def line(self) -> str:
        words = self._words("", "", "", ",backward", ",split", ",in-place")
        return f"{self._length(self._about(8, 1 << 21))}{words}"

    def power(self) -> str:
        return f"{self._near(self._about(16, 1 << 22), (2,))}{self._words('', '', '', ',split', ',bit-reversed')}"

    def real(self) -> str:
        size = self._about(16, 1 << 21)
        n = self._length(size) if self._random.random() < 0.85 else self._near(size, (3, 5, 7, 11))
        return f"{n},real{self._words('', '', ',backward')}"

    def _prime(self, least: int, most: int) -> int:
        n = self._about(least, most) | 1
        while any(n % factor == 0 for factor in range(3, math.isqrt(n) + 1, 2)):
            n += 2
        return n

    def recorded(self) -> str:
        """A large prime factor among others, as the length of a recording has."""
        prime = self._prime(23, 400)
        others = max(self._about(512, 1 << 20) // prime, 2)
        n = prime * (self._length(others) if self._random.random() < 0.6 else others)
        shape = f"{others}*{prime}" if self._random.random() < 0.15 else str(n)
        return shape + self._words("", "", "", ",real", ",real,backward")

    def awkward(self) -> str:
        n = self._prime(17, 1 << 17)
        return f"{n * self._random.choice((1, 1, 1, 2, 3, 16) if n < 5000 else (1,))}{self._words('', '', ',real')}"

    def convolution(self) -> str:
        return f"{self._length(self._about(32, 1 << 20))},convolve{self._words('', '', ',real')}"

    def shape(self) -> str:
        rank = self._random.choice((2, 2, 2, 3))
        side = self._about(256, 1 << 21) ** (1 / rank)
        sides = [self._length(round(side * self._random.uniform(0.75, 1.3))) for _ in range(rank)]
        if self._random.random() < 0.4:
            sides = [sides[0]] * rank
        return "x".join(map(str, sides)) + self._words("", "", "", ",real", ",real", ",real,backward", ",split")

    def batch(self) -> str:
        n = self._length(self._about(4, 2048))
        rows = max(self._near(self._about(1024, 1 << 20) // n, (2, 2, 2, 5)), 8)
        if self._random.random() < 0.3:
            return f"{rows}(2/2)*{n}({2 * rows}/{2 * rows}){self._words('')}"
        return f"{rows}*{n}{self._words('', ',real')}"

    def cosine(self) -> str:
        kind = self._random.choice(("dct2", "dct2", "dct3", "dct4", "dst2", "r2hc"))
        side = self._length(self._about(4, 64))
        shapes = (f"{self._length(self._about(32, 1 << 16))}{kind}", f"64*{side}{kind}x{side}{kind}")
        return self._random.choice(shapes) + self._words("")


def problems(count: int, most_points: int, seed: int) -> list[str]:
    draw = Draw(seed, most_points)
    mix = [draw.line] * 3 + [draw.power] * 3 + [draw.real] * 2 + [draw.shape] * 4
    mix += [draw.convolution] * 2 + [draw.awkward, draw.batch, draw.batch, draw.awkward, draw.real, draw.cosine]
    mix += [draw.recorded] * 3
    return [mix[number % len(mix)]() for number in range(count)]
