"""The numbers of spfft.h, and the way from its trace to `logging`."""

import os
import sys
from collections.abc import Callable
from typing import TypeVar

from . import _core

# A free-threaded Python turns the GIL on as it loads `_core`, unless it is told not to.
if not getattr(sys, "_is_gil_enabled", lambda: True)():
    raise ImportError("spfft_jit guards its caches with the GIL, so it cannot run under PYTHON_GIL=0 or -X gil=0")

BACKWARD, DOUBLE, REAL, NORMALIZE, ORTHO = 1, 2, 8, 16, 32
EFFORTS = {"quick": 2048 | 4096, "estimate": 128 | 4096, "measure": 0, "patient": 256}
PREFER_WISDOM, CENTERED = 4096, 8192
MAX_LENGTH = 2**27
MAX_THREADS = 1024

# `logging`'s level for each of spfft_log_level.
_LEVELS = {5: 5, 4: 10, 3: 20, 2: 30}
_HAS_VARIABLE = bool(os.environ.get("SPFFT_LOG"))
_Result = TypeVar("_Result")


def effort_flags(effort: str) -> int:
    if effort not in EFFORTS:
        raise ValueError(f"planning must be 'quick', 'estimate', 'measure' or 'patient', not {effort!r}")
    return EFFORTS[effort]


def traced(action: Callable[..., _Result], *arguments: object) -> _Result:
    """A program that has not imported `logging` is not listening, and importing it would double our import's time."""
    if "logging" not in sys.modules:
        return action(*arguments)
    import logging

    logger = logging.getLogger("spfft_jit")
    threshold = logger.getEffectiveLevel()
    is_left_to_variable = threshold >= logging.WARNING and _HAS_VARIABLE
    _core.set_trace_level(0 if is_left_to_variable else max(2, min(5, 5 - threshold // 10)))
    try:
        return action(*arguments)
    finally:
        for level, line in _core.take_trace():
            if not line.startswith("no plan:"):  # that is the exception's message
                logger.log(_LEVELS[level], "%s", line)
