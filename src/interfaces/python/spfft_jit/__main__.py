"""Runs a Python program with NumPy, SciPy and librosa on spfft, in its workers too."""

from __future__ import annotations

import atexit
import builtins
import importlib.machinery
import os
import pkgutil
import runpy
import sys
import types
from collections.abc import Callable
from typing import NoReturn

from ._patch import report
from ._patch.workers import patch_with_workers

_USAGE = """usage: python -m spfft_jit [--report] SCRIPT [ARGUMENT...]
       python -m spfft_jit [--report] -m MODULE [ARGUMENT...]"""
_OPTIONS = "--report  at the end, print the calls that we took and those that we passed on, to standard error"


def _refuse(cause: str) -> NoReturn:
    print(f"{_USAGE}\nspfft_jit: {cause}", file=sys.stderr)
    sys.exit(2)


def _start_report() -> str:
    import shutil
    import tempfile

    folder, owner = tempfile.mkdtemp(prefix="spfft-report-"), os.getpid()

    def finish() -> None:
        if os.getpid() != owner:
            return
        try:
            text = report.table(report.Ledger(folder).totals())
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        if sys.stdout is not None and not sys.stdout.closed:
            sys.stdout.flush()
        print(text, file=sys.__stderr__)

    atexit.register(finish)
    return folder


def _set_first_path(folder: str) -> None:
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        sys.path[0] = folder


def _program(words: list[str], main: types.ModuleType) -> Callable[[], object]:
    """Set `sys.argv`, `sys.path` and `main` as Python itself would. They stay so, for threads and `atexit`."""
    run_module = runpy._run_module_as_main  # type: ignore[attr-defined]
    if words[0] == "-m":
        sys.argv = ["-m", *words[2:]]
        return lambda: run_module(words[1])
    sys.argv, path = words, os.path.abspath(words[0])
    if pkgutil.get_importer(path) is not None:  # a folder or an archive
        sys.path.insert(0, path)
        return lambda: run_module("__main__", alter_argv=False)
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        _refuse(f"cannot open {words[0]!r}: {error.strerror}")
    _set_first_path(os.path.dirname(os.path.realpath(path)))
    vars(main).update(__file__=path, __cached__=None, __loader__=importlib.machinery.SourceFileLoader("__main__", path))
    return lambda: exec(compile(source, path, "exec", dont_inherit=True), vars(main))


def _run(words: list[str]) -> None:
    has_report = words[:1] == ["--report"]
    words = words[has_report:]
    if words[:1] in (["-h"], ["--help"]):
        return print(__doc__, _USAGE, _OPTIONS, sep="\n\n")
    if words in ([], ["-m"]):
        _refuse("name a script, or -m and a module")
    if words[0].startswith("-") and words[0] != "-m":
        _refuse(f"unknown option {words[0]!r}")
    main = types.ModuleType("__main__")
    vars(main)["__builtins__"] = builtins
    program = _program(words, main)
    patch_with_workers(_start_report() if has_report else None)
    sys.modules["__main__"] = main
    try:
        program()
    except Exception as error:
        frames = error.__traceback__
        while frames is not None and frames.tb_frame.f_globals is globals():
            frames = frames.tb_next
        sys.excepthook(type(error), error.with_traceback(frames), frames)
        sys.exit(1)


if __name__ == "__main__":
    _run(sys.argv[1:])
