"""Puts us under NumPy, SciPy and librosa. None of them is imported until one of their functions is called."""

from __future__ import annotations

import _thread
import os
import warnings

from .imports import ImportWatcher
from .parts import PARTS, Part, Unexpected
from .swap import Swap


class _State:
    def __init__(self) -> None:
        self.lock = _thread.RLock()
        self.holders = 0
        self.era = 0  # a block that began before an `unpatch` holds nothing
        self.swaps: dict[Part, list[Swap]] = {}
        self.watcher = ImportWatcher({name for part in PARTS for name in part.modules}, self.after_import)

    def after_import(self, name: str) -> None:
        with self.lock:
            if self.holders:
                self.apply(name)

    def apply(self, just_loaded: str | None = None) -> None:
        for part in PARTS:
            if (part not in self.swaps or just_loaded in part.modules) and part.is_loaded(just_loaded):
                self._renew(part)
            for swap in self.swaps.get(part, ()):
                swap.apply()

    def _renew(self, part: Part) -> None:
        """A module that is loaded again may have new functions."""
        is_first = part not in self.swaps
        for swap in self.swaps.get(part, ()):
            swap.undo()
        self.swaps[part] = []
        try:
            self.swaps[part] = part.swaps()
        except Unexpected as reason:
            if is_first:
                warnings.warn(f"spfft_jit leaves {part.name} as it is: {reason}", RuntimeWarning, stacklevel=6)

    def release(self, holders: int) -> None:
        self.holders -= holders
        if self.holders == 0:
            self.era += 1
            self.watcher.stop()
            for swaps in self.swaps.values():
                for swap in swaps:
                    swap.undo()


_state = _State()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: setattr(_state, "lock", _thread.RLock()))


class Patch:
    """What `patch` returns, for a `with` statement."""

    def __init__(self) -> None:
        self._era: int | None = None
        self.__enter__()

    def __enter__(self) -> None:
        with _state.lock:
            if self._era == _state.era:
                return
            self._era = _state.era
            _state.holders += 1
            _state.watcher.start()
            try:
                _state.apply()
            except BaseException:  # such as our warning, in a program that makes those errors
                self.__exit__()
                raise

    def __exit__(self, *_: object) -> None:
        with _state.lock:
            if self._era == _state.era:
                _state.release(1)
            self._era = None


def patch() -> Patch:
    """Run the transforms, spectrograms and convolutions of NumPy, SciPy and librosa on spfft, in every thread.

    It holds until `unpatch`; or, in a `with` statement, for that block. Blocks nest. The libraries may be imported
    before or after, and names that were imported from them already are reached too. A call that we cannot take goes to
    the original function.
    """
    return Patch()


def unpatch() -> None:
    """Restore all that `patch` has changed, however often that was called."""
    with _state.lock:
        _state.release(_state.holders)
