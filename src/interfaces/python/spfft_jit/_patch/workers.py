"""Patches the workers that a program starts afresh. Those that it forks are patched already."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from . import patch, report
from .imports import ImportWatcher

_MODULE = "multiprocessing.process"


class Inheritance:
    """A new process of `multiprocessing` or joblib gets a pickled copy of its parent's settings, and so of this."""

    def __init__(self, folder: str | None) -> None:
        self._folder = folder
        if folder is not None:
            report.ledger = report.Ledger(folder)
        patch()

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[object, ...]]:
        return Inheritance, (self._folder,)


def patch_with_workers(report_folder: str | None) -> None:
    inheritance = Inheritance(report_folder)

    def bequeath(_: str) -> None:
        sys.modules[_MODULE].current_process()._config["spfft_jit"] = inheritance

    if _MODULE in sys.modules:
        bequeath(_MODULE)
    else:
        ImportWatcher({_MODULE}, bequeath).start()
