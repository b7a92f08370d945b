"""Gives a function other code, and keeps the function.

So a name that was imported from its module gets the new code too. The function keeps its identity, signature, defaults
and docstring, and with them its pickles and its place in NumPy's dispatch.
"""

from __future__ import annotations

import contextlib
import importlib
import types
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from .._declining import Declined
from . import report

_HAS_VARARGS, _HAS_KEYWORDS = 4, 8
_PLACEHOLDER = "the swap"

# Python skips frames from a file of such a name when it finds whom a warning is about. So the original's warnings name
# the same line as before.
_FILE = "<spfft_jit.patch, which warnings pass over as they do importlib._bootstrap>"

_TEMPLATE = """
def function({parameters}):
    _swap = {placeholder!r}
    try:
        return _swap.stand_in({values})
    except _swap.REFUSALS as _refusal:
        _passing = _swap.passing(_refusal, {first})
    with _passing:
        return _swap.original({arguments})
"""
_UNCOUNTED = contextlib.nullcontext()


class Target(NamedTuple):
    path: str  # of the function, from its part's module
    parameters: str  # as we expect them
    stand_in: str  # a module of this package, and its function that takes all of them by position
    title: str | tuple[str, str]  # in a report; or two, for a first argument that is false or true


def parameters_of(code: types.CodeType) -> list[str]:
    """As in a definition, but with no defaults."""
    names = list(code.co_varnames[: code.co_argcount + code.co_kwonlyargcount])
    if code.co_kwonlyargcount:
        names.insert(code.co_argcount, "*")
    if code.co_flags & _HAS_KEYWORDS:
        names.append("**" + code.co_varnames[code.co_argcount + code.co_kwonlyargcount])
    return [*names, "..."] if code.co_posonlyargcount or code.co_flags & _HAS_VARARGS or code.co_freevars else names


def _decline(*_: object) -> None:
    raise Declined("spfft_jit cannot be loaded")


class Swap:
    # After one of these the original decides: it may do what we cannot, or it raises its own exception.
    REFUSALS = (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RuntimeError,
        MemoryError,
        ImportError,
    )

    def __init__(self, function: types.FunctionType, target: Target) -> None:
        self._function, self._target, self._own_code = function, target, function.__code__
        self.original = types.FunctionType(function.__code__, function.__globals__, None, function.__defaults__)
        for name in ("__kwdefaults__", "__annotations__", "__doc__", "__module__", "__qualname__"):
            setattr(self.original, name, getattr(function, name))
        self.stand_in: Callable[..., Any] = self._load_and_call
        self._code = self._new_code()

    def _new_code(self) -> types.CodeType:
        parameters = parameters_of(self._own_code)
        names = [name for name in parameters if name != "*"]
        positional = self._own_code.co_argcount
        source = _TEMPLATE.format(
            placeholder=_PLACEHOLDER,
            parameters=", ".join(parameters),
            values=", ".join(name.lstrip("*") for name in names),
            first=names[0],
            arguments=", ".join(n if at < positional or n[0] == "*" else f"{n}={n}" for at, n in enumerate(names)),
        )
        code: types.CodeType = next(
            each for each in compile(source, _FILE, "exec").co_consts if hasattr(each, "co_code")
        )
        constants = tuple(self if each == _PLACEHOLDER else each for each in code.co_consts)
        return code.replace(co_consts=constants, co_name=self._own_code.co_name)

    def apply(self) -> None:
        if self._function.__code__ is self._own_code:
            self._function.__code__ = self._code
            self._function.__dict__["__wrapped__"] = self.original  # where `inspect` finds the source

    def undo(self) -> None:
        if self._function.__code__ is self._code:
            self._function.__code__ = self._own_code
            self._function.__dict__.pop("__wrapped__", None)

    def _title(self, first: object) -> str:
        title = self._target.title
        return title if isinstance(title, str) else title[bool(first)]

    def _load_and_call(self, *values: object) -> Any:
        module, name = self._target.stand_in.split(".")
        try:
            stand_in = getattr(importlib.import_module(f"{__package__}.{module}"), name)
        except ImportError as error:  # a broken install; trying again would slow every call
            self.stand_in = _decline
            warnings.warn(f"spfft_jit leaves {self._title(values[0])} as it is: {error}", RuntimeWarning, stacklevel=2)
            raise
        self.stand_in = report.counting(stand_in, self._title)
        return self.stand_in(*values)

    def passing(self, refusal: Exception, first: object) -> contextlib.AbstractContextManager[None]:
        return _UNCOUNTED if report.ledger is None else report.Timing(self._title(first), report.reason_for(refusal))
