"""The compiled jobs that the functions share."""

from __future__ import annotations

import sys

from . import _core
from ._arguments import thread_count
from ._library import EFFORTS
from ._settings import get_planning
from ._steps import Steps, kept_job, new_job
from ._types import Array

_POINTS_WORTH_COMPILING = 2**18
_MOST_KEPT_NUMBERS = 2**21


def job_for(steps: Steps, signal: Array, frames: int) -> _core.ShortTime:
    """The effort depends on this call alone, so that the same call always gives the same bits."""
    effort = get_planning()
    if effort == "quick" and frames > 1 and frames * steps.n >= _POINTS_WORTH_COMPILING:
        effort = "estimate"
    # The job prefetches for this stride, and takes any.
    if 1 < (stride := signal.strides[-1] // signal.itemsize) <= 16:
        steps = steps._replace(stride=stride)
    numbers = 16 * steps.n + (0 if steps.bands is None else steps.bands.array.size)
    return (kept_job if numbers <= _MOST_KEPT_NUMBERS else new_job)(steps, EFFORTS[effort])


def scipys_threads() -> int:
    """What `scipy.fft.set_workers` has set: the namesakes have no argument for threads."""
    get_workers = getattr(sys.modules.get("scipy.fft"), "get_workers", None)
    return 1 if get_workers is None else thread_count(get_workers())
