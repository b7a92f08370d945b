import os

import hypothesis
import pytest
import spfft_jit
from spfft_jit import _patch
from spfft_jit._patch import report

os.environ.setdefault("NUMBA_OPT", "0")  # librosa compiles when it is first imported

hypothesis.settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(hypothesis.HealthCheck)
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture
def fresh():
    spfft_jit.forget_wisdom()
    limit = spfft_jit.cache_info().limit
    yield
    spfft_jit.set_planning("quick")
    spfft_jit.set_cache_limit(limit)


class Taken(list):
    """The names of the functions whose calls we took under the patch; and those that we passed on, with the reasons."""

    def __init__(self):
        self.passed = []

    def add(self, title, reason, seconds):
        self.passed.append((title, reason)) if reason else self.append(title)


@pytest.fixture
def taken(monkeypatch):
    monkeypatch.setattr(report, "ledger", Taken())
    monkeypatch.setattr(_patch._state, "swaps", {})  # each decides at its first call whether to count
    yield report.ledger
    spfft_jit.unpatch()
