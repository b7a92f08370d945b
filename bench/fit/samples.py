"""Timing samples on disk: whole paths and their nanoseconds, as text, compressed with xz.

spfft-samples 1
core zen3
target avx2
evidence measured
caches 32768 524288 33554432
problem 1024,complex,float,forward
712.4 R8:b8i R8:b8 F16:b8

The paths under one `problem` line were raced together. Blank lines and lines that start with # are skipped.
"""

import codecs
import dataclasses
import lzma
import math
import pathlib
import re

HEADER = "spfft-samples 1"
MOST_BYTES = 64 << 20
# These words end up in C++ source and in file names.
FIELDS = {
    "core": r"[a-z0-9][a-z0-9-]{0,46}",
    "target": r"[a-z0-9][a-z0-9-]{0,19}",
    "evidence": r"measured|simulated",
    "caches": r"[1-9][0-9]{3,11} [1-9][0-9]{3,11} [1-9][0-9]{3,11}",
}


class FitError(Exception):
    """Its message is for the user."""


@dataclasses.dataclass(frozen=True)
class Machine:
    core: str
    target: str
    evidence: str
    caches: tuple[int, ...]

    @property
    def name(self) -> str:
        return f"{self.core}-{self.target}"

    @property
    def is_arm(self) -> bool:
        return self.target.startswith("neon")


@dataclasses.dataclass
class Race:
    problem: str
    paths: list[str] = dataclasses.field(default_factory=list)
    times: list[float] = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class Samples:
    machine: Machine
    races: list[Race]


def text_of(file: pathlib.Path) -> str:
    with file.open("rb") as stream:
        data = stream.read(MOST_BYTES + 1)
    if data.startswith(b"\xfd7zXZ"):
        with lzma.open(file) as unpacked:
            data = unpacked.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise FitError("it is past the limit of 64 MiB")
    return data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")


def nanoseconds(word: str) -> float | None:
    value = float(word) if re.fullmatch(r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?", word) else 0
    return value if 0 < value < math.inf else None


def parse(text: str) -> Samples:
    lines = [(number, " ".join(line.split())) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line and not line.startswith("#")]
    if not lines or lines[0][1] != HEADER:
        raise FitError(f'it does not begin with "{HEADER}"')
    fields: dict[str, str] = {}
    races: list[Race] = []
    for number, line in lines[1:]:
        word, _, rest = line.partition(" ")
        if word == "problem" and rest:
            races.append(Race(rest))
        elif word in FIELDS and word not in fields and re.fullmatch(FIELDS[word], rest):
            fields[word] = rest
        elif races and rest and (time := nanoseconds(word)):
            races[-1].paths.append(rest)
            races[-1].times.append(time)
        else:
            raise FitError(f"line {number}, {line[:80]!a}, is not a new field, a problem, or nanoseconds and a path")
    if missing := [name for name in FIELDS if name not in fields]:
        raise FitError(f"it lacks a line for: {', '.join(missing)}")
    races = [race for race in races if race.paths]
    if not races:
        raise FitError("it holds no times")
    caches = tuple(int(word) for word in fields["caches"].split())
    return Samples(Machine(fields["core"], fields["target"], fields["evidence"], caches), races)


def read(file: pathlib.Path) -> Samples:
    try:
        return parse(text_of(file))
    except (OSError, EOFError, lzma.LZMAError, UnicodeError, FitError) as error:
        raise FitError(f"cannot read samples from {str(file)!a}: {error}") from None


def file_for(folder: pathlib.Path, machine: Machine) -> pathlib.Path:
    return folder / f"{machine.name}-{machine.evidence}.txt.xz"


def write(file: pathlib.Path, samples: Samples) -> None:
    machine = samples.machine
    lines = [HEADER, f"core {machine.core}", f"target {machine.target}", f"evidence {machine.evidence}"]
    lines.append("caches " + " ".join(map(str, machine.caches)))
    for race in samples.races:
        lines.append(f"problem {race.problem}")
        lines += [f"{time:.4g} {path}" for path, time in sorted(zip(race.paths, race.times, strict=True))]
    replace(file, lzma.compress("\n".join([*lines, ""]).encode(), preset=9))


def replace(file: pathlib.Path, data: bytes) -> None:
    """An interrupted run leaves the old file whole."""
    draft = file.with_name(f".{file.name}.new")
    draft.write_bytes(data)
    draft.replace(file)
