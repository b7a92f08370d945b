"""Reads the taps of a Filter: one response, one for each channel, or a matrix of them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy

from ._types import Array

MOST_CHANNELS = 1024

# Each is an input, an output, and the taps between them.
Responses = list[tuple[int, int, Array]]


class Matrix(NamedTuple):
    responses: Responses
    channels: tuple[int, int] | None  # inputs and outputs, or None if signals have no axis for channels

    def common_type(self) -> numpy.dtype[Any]:
        types = {taps.dtype for _, _, taps in self.responses}
        return numpy.result_type(*types) if types else numpy.dtype(float)

    def longest(self) -> int:
        return max((taps.size for _, _, taps in self.responses), default=0)


def _depth(taps: Any) -> int:
    if taps is None:
        return 1
    if isinstance(taps, list | tuple):
        return 1 + (_depth(taps[0]) if taps else 0)
    return int(numpy.ndim(taps))


def _listed(rows: Any) -> list[Any]:
    if len(rows) > MOST_CHANNELS:
        raise ValueError(
            f"taps has {len(rows)} channels, past the limit of {MOST_CHANNELS}: time must be its last axis"
        )
    return list(rows if isinstance(rows, list | tuple) else numpy.asarray(rows))


def _response(taps: Any) -> Array:
    row = numpy.asarray(taps)
    if row.ndim != 1:
        raise ValueError(f"each response must have one dimension, not {row.ndim}")
    return row


def read_matrix(taps: Any) -> Matrix:
    depth = 0 if taps is None else _depth(taps)
    if depth == 1:
        return Matrix([(0, 0, _response(taps))], None)
    if depth == 2:
        links = [(channel, channel, own) for channel, own in enumerate(_listed(taps))]
        channels = len(links), len(links)
    elif depth == 3:
        rows = [[] if row is None else _listed(row) for row in _listed(taps)]
        if len({len(row) for row in rows}) > 1:
            raise ValueError("each row of taps must have a response, or None, for every input")
        links = [(source, output, own) for output, row in enumerate(rows) for source, own in enumerate(row)]
        channels = len(links) // max(len(rows), 1), len(rows)
    else:
        raise ValueError(f"taps must have one dimension, or two or three for channels, not {depth}")
    if not links:
        raise ValueError("taps has no channels")
    return Matrix([(source, output, _response(own)) for source, output, own in links if own is not None], channels)
