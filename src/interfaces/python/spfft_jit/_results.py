"""Arrays for the results of jobs. They start on a cache line, and reuse the memory of results that were freed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import numpy

from . import _core
from ._types import Array


def new_result(shape: Sequence[int], dtype: Any, order: Literal["C", "F"] = "C") -> Array:
    return _core.in_our_memory(numpy.empty, shape, dtype, order)
