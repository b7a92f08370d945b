"""Counts the calls that we take and pass on, in a program and in its workers."""

from __future__ import annotations

import _thread
import os
import struct
import time
from collections.abc import Callable
from typing import Any

from .._declining import Declined

_RECORD = struct.Struct("<64s128sQd")  # the function, why it was passed on or nothing, calls, seconds


class Ledger:
    """Each process keeps its sums in a file after every call, since a pool may end its workers without notice."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self._owner: int | None = None

    def _open(self) -> None:
        self._lock, self._owner = _thread.RLock(), os.getpid()
        self._sums: dict[tuple[str, str], tuple[int, int, float]] = {}
        self._path = os.path.join(self.folder, f"{self._owner}-{time.time_ns()}")

    def add(self, title: str, reason: str, seconds: float) -> None:
        if self._owner != os.getpid():
            self._open()
        with self._lock:
            place, calls, before = self._sums.get((title, reason), (len(self._sums), 0, 0.0))
            self._sums[title, reason] = place, calls + 1, before + seconds
            # The file is not kept open, since a program may close descriptors that it does not know.
            try:
                file = os.open(self._path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o600)
                try:
                    os.lseek(file, place * _RECORD.size, os.SEEK_SET)
                    os.write(file, _RECORD.pack(title.encode(), reason.encode(), calls + 1, before + seconds))
                finally:
                    os.close(file)
            except OSError:
                pass  # a worker may outlive the report

    def totals(self) -> dict[tuple[str, str], tuple[int, float]]:
        sums: dict[tuple[str, str], tuple[int, float]] = {}
        for entry in os.scandir(self.folder):
            with open(entry, "rb") as file:
                records = file.read()
            for *texts, calls, seconds in _RECORD.iter_unpack(records[: len(records) - len(records) % _RECORD.size]):
                title, reason = (text.rstrip(b"\0").decode(errors="ignore") for text in texts)
                before = sums.get((title, reason), (0, 0.0))
                sums[title, reason] = before[0] + calls, before[1] + seconds
        return sums


ledger: Ledger | None = None


def reason_for(refusal: Exception) -> str:
    """Any other exception's text may hold the program's data."""
    return str(refusal) if isinstance(refusal, Declined) else _REASONS.get(type(refusal), "arguments that we refuse")


_REASONS: dict[type[Exception], str] = {FloatingPointError: "an infinity, or an overflow", MemoryError: "no memory"}


class Timing:
    def __init__(self, title: str, reason: str) -> None:
        self._key = title, reason

    def __enter__(self) -> None:
        self._start = time.perf_counter()

    def __exit__(self, *_: object) -> None:
        if ledger is not None:
            ledger.add(*self._key, time.perf_counter() - self._start)


def counting(stand_in: Callable[..., Any], title_of: Callable[[object], str]) -> Callable[..., Any]:
    if (own := ledger) is None:
        return stand_in

    def counted(*values: object) -> Any:
        start = time.perf_counter()
        result = stand_in(*values)
        own.add(title_of(values[0]), "", time.perf_counter() - start)
        return result

    return counted


def table(totals: dict[tuple[str, str], tuple[int, float]]) -> str:
    if not totals:
        return "spfft_jit: the program called none of the functions that we replace."
    rows = [("spfft_jit", "taken", "seconds", "passed on", "seconds", "why")]
    for title in sorted({title for title, _ in totals}):
        calls, seconds = totals.get((title, ""), (0, 0.0))
        own = title, str(calls), f"{seconds:.4f}"
        passed = sorted((reason, *sums) for (each, reason), sums in totals.items() if each == title and reason)
        for reason, calls, seconds in passed or [("", 0, 0.0)]:
            rows.append((*own, str(calls), f"{seconds:.4f}", reason))
            own = "", "", ""
    width = max(len(row[0]) for row in rows)
    return "\n".join("{0:{width}} {1:>9} {2:>9} {3:>10} {4:>9}  {5}".format(*row, width=width).rstrip() for row in rows)
