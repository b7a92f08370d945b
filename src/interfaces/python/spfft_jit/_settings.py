"""How the functions plan, and what they keep."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable
from typing import Any, NamedTuple

from . import _core
from ._arguments import Layout
from ._library import EFFORTS, effort_flags, traced
from ._recipes import layout_of_out, plain_line, recipe_for
from ._steps import kept_job
from ._types import Array, Effort, Kept, PairRecipe

_effort: Effort = "quick"

# What makes the recipes of another library's transforms, and of each job on two arrays. A call's first argument is the
# key.
RECIPES: dict[str, Callable[[Array, Any, tuple[Any, ...], int], Kept]] = {}
PAIR_RECIPES: dict[str, Callable[[Layout, Layout, Layout | None, tuple[Any, ...], int], PairRecipe]] = {}


def _resolve(x: Array, out: object, arguments: tuple[Any, ...], other: Array | None = None) -> Kept | PairRecipe:
    if other is not None:
        layouts = Layout.of(x), Layout.of(other), layout_of_out(out)
        return PAIR_RECIPES[arguments[0]](*layouts, arguments[1:], EFFORTS[_effort])
    if arguments[0] in RECIPES:
        return RECIPES[arguments[0]](x, out, arguments[1:], EFFORTS[_effort])
    plain = plain_line(x, arguments, EFFORTS[_effort]) if out is None else None
    return plain or recipe_for(Layout.of(x), layout_of_out(out), arguments, EFFORTS[_effort])


_calls = _core.Calls(_resolve)
_calls.set_limit(256 << 20)
run, run_pair = _calls.run, _calls.run_pair


class CacheInfo(NamedTuple):
    plans: int
    bytes: int
    limit: int


def set_planning(effort: Effort) -> Effort:
    """Choose how hard every later first call looks for a plan, on all threads, and return the choice until now.

    "quick", the default, takes microseconds. "estimate" compiles by a cost model, in about a millisecond. "measure"
    times candidates, in tens of milliseconds, and "patient" times more. The last two add to the wisdom, and all use it.
    """
    global _effort
    effort_flags(effort)
    before, _effort = _effort, effort
    if effort != before:
        clear_cache()
    return before


def get_planning() -> Effort:
    """Return the choice that `set_planning` made."""
    return _effort


def set_cache_limit(size: int) -> None:
    """Keep at most `size` bytes of plans between calls, 256 MiB at first. The least recently used leave first."""
    if not 0 <= operator.index(size) < 2**63:
        raise ValueError(f"the limit is a number of bytes, not {size}")
    _calls.set_limit(operator.index(size))


def cache_info() -> CacheInfo:
    """Return the number of `plans` that are kept, their `bytes`, and the `limit` on those, as a named tuple."""
    return CacheInfo(*_calls.info())


def clear_cache() -> None:
    """Let go of the plans that are kept. Wisdom stays."""
    _calls.clear()
    kept_job.cache_clear()


def _file_name(file: str | bytes | os.PathLike[Any]) -> bytes:
    name = os.fsencode(file)
    if b"\0" in name:
        raise ValueError("a file's name cannot hold a null byte")
    return name


def import_wisdom(file: str | bytes | os.PathLike[Any]) -> None:
    """Load measured plans. Lines that cannot be used are logged; a file that is not wisdom is an OSError."""
    os.stat(file)  # for a FileNotFoundError
    traced(_core.import_wisdom, _file_name(file))
    clear_cache()


def export_wisdom(file: str | bytes | os.PathLike[Any]) -> None:
    """Add this process's measured plans to a file. One that is not wisdom is left alone, with an OSError."""
    _core.export_wisdom(_file_name(file))


def forget_wisdom() -> None:
    """Forget the plans that were measured or imported."""
    _core.forget_wisdom()
    clear_cache()
