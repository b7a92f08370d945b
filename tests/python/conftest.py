import os

import hypothesis
import pytest
import spfft_jit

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
