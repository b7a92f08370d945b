"""The exception that librosa's namesakes raise."""

import importlib
import sys


class ParameterError(Exception):
    """Stands in for librosa's own where that has not been imported."""


def parameter_error() -> type[Exception]:
    """Only a program that has imported librosa can catch its class."""
    if sys.modules.get("librosa") is None:
        return ParameterError
    theirs: type[Exception] = importlib.import_module("librosa.util.exceptions").ParameterError
    return theirs
