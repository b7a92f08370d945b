"""A plan as a C function."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

import numpy

from . import _core
from ._arguments import Layout
from ._library import CENTERED
from ._recipes import conjugates_input, conjugates_output, job_of_call, planned_alone


class NativePlan(NamedTuple):
    core: _core.Native
    result_type: numpy.dtype[Any]


def native_plan(x: Layout, arguments: tuple[Any, ...], effort: int) -> NativePlan:
    job = job_of_call(x, arguments, effort)
    if x.dtype != job.in_type:
        raise TypeError(f"compiled code cannot convert the input: make the Plan for {job.in_type}, and not {x.dtype}")
    if not job.axes or 0 in x.shape or (job.flags & CENTERED and x.shape != job.in_shape):
        raise ValueError("compiled code cannot call a Plan that transforms nothing, or that both centres and pads")
    transform = planned_alone(job, x, Layout.dense(job.out_type, job.out_shape))
    return NativePlan(_core.Native(transform, job.scale, conjugates_input(job), conjugates_output(job)), job.out_type)


def get_include() -> str:
    """Return the folder of `spfft_jit_plan.h`, with which an extension in C or Cython calls `Plan.capsule`."""
    return os.path.join(os.path.dirname(__file__), "include")
