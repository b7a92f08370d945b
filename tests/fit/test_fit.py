import lzma
import os
import pathlib
import re
import subprocess
import sys

import numpy as np
import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "bench/fit"))

import samples  # noqa: E402
import solve  # noqa: E402
import table  # noqa: E402
from sampler import Sampler  # noqa: E402

SAMPLER = pathlib.Path(os.environ.get("SPFFT_SAMPLER", ROOT / "build/native/bench/spfft_sampler"))
SMALL = """spfft-samples 1
core zen3
target avx2
evidence measured
caches 32768 524288 33554432
problem 64
31.5 R8 R8
4e+01 [R16 R4]
"""


def fit(folder, *arguments):
    (folder / "samples").mkdir(exist_ok=True)
    places = ["--samples", folder / "samples", "--table", folder / "table.hpp"]
    command = [sys.executable, ROOT / "bench/fit/fit.py", SAMPLER, *arguments, *places]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_solver_recovers_known_coefficients_through_noise():
    random = np.random.default_rng(1)
    known = np.array([2.0, 0.5, 0.0, 0.1, 3.0, 0.25])
    features = random.exponential(size=(1000, 6)) / np.where(known > 0, known, 1)
    races = np.arange(1000) // 10
    times = features @ known * random.lognormal(0, 0.01, 1000) * random.lognormal(0, 0.05, 100)[races]
    data = solve.Data(features, times, races)
    assert solve.solve(data, np.full(6, True)) == pytest.approx(known, rel=0.03, abs=0.01)


def test_the_compiled_table_is_fitted_to_todays_features():
    fitter = table.Fitter(Sampler(SAMPLER))
    rows = (ROOT / "src/planner/model/coefficients.hpp").read_text().split("// Held out")[1:]
    everything = table.all_samples(ROOT / "bench/fit/samples")
    assert len(rows) == len(everything), "run ./run fit table"
    step = int(os.environ.get("SPFFT_TEST_SAMPLE", "1"))
    # From the end, since the first set is by far the largest.
    for row, some in list(zip(rows, everything, strict=True))[::-step]:
        listed = dict(re.findall(r'{"(\w+)",([0-9.e+-]+)}', row))
        coefficients = np.array([float(listed.get(name, 0)) for name in fitter.names])
        data, compiled = fitter.data(some)
        assert data.features @ coefficients == pytest.approx(compiled, rel=1e-9)
        free = fitter.observed(some.machine)
        refitted = data.features @ solve.solve(data, free)
        assert data.features @ (coefficients * free) == pytest.approx(refitted, rel=0.03), "run ./run fit table"


@pytest.mark.parametrize("machine", ["neoverse-n1-neon", "neoverse-v2-neon-fcma", "skylake-avx2", "zen4-avx512"])
def test_a_paths_features_do_not_depend_on_the_paths_that_were_counted_before(machine):
    some = samples.read(ROOT / f"bench/fit/samples/{machine}-simulated.txt.xz")

    def counted(races):
        sampler = Sampler(SAMPLER)
        return [sampler.about("features", some.machine, race)["features"] for race in races]

    forward, backward = counted(some.races), counted(some.races[::-1])[::-1]
    assert [race.problem for race, a, b in zip(some.races, forward, backward, strict=True) if a != b] == []


@pytest.mark.parametrize(
    "data",
    [
        lzma.compress(SMALL.encode()),
        SMALL.replace("\n", "\r\n").encode("utf-8-sig"),
        SMALL.encode("utf-16"),
        ("# from a laptop\n\n" + SMALL.replace(" ", "\t ").rstrip()).encode(),
    ],
)
def test_samples_load_as_people_save_them(tmp_path, data):
    (tmp_path / "sent").write_bytes(data)
    read = samples.read(tmp_path / "sent")
    assert read.machine == samples.Machine("zen3", "avx2", "measured", (32768, 524288, 33554432))
    assert read.races == [samples.Race("64", ["R8 R8", "[R16 R4]"], [31.5, 40])]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "does not begin with"),
        (SMALL.replace("31.5", "31,5"), "line 7"),
        (SMALL.replace("31.5", "0"), "line 7"),
        (SMALL.replace("zen3", 'zen3", evil()'), "line 2"),
        (SMALL.replace("target avx2\n", ""), "lacks a line for: target"),
        (SMALL, "too few problems"),
        (SMALL + "".join(f"problem {n}\n1 R2\n" for n in range(3, 40)), "is no path for 3"),
    ],
)
def test_bad_samples_name_the_cause_and_leave_the_table(tmp_path, text, cause):
    (tmp_path / "samples").mkdir()
    (tmp_path / "samples/sent.txt").write_text(text)
    (tmp_path / "table.hpp").write_text("precious")
    result = fit(tmp_path, "table")
    assert result.returncode == 1
    assert cause in result.stderr
    assert (tmp_path / "table.hpp").read_text() == "precious"


def test_measuring_writes_samples_and_a_table_that_compiles(tmp_path):
    result = fit(tmp_path, "--target", "portable", "--problems", "25")
    assert re.search(r"-portable +\d+ measured +error [0-9.]+% \(median\)", result.stdout), result.stderr
    (file,) = (tmp_path / "samples").iterdir()
    assert len(samples.read(file).races) == 25
    subprocess.run(["c++", "-std=c++20", "-fsyntax-only", "-w", f"-I{ROOT}", tmp_path / "table.hpp"], check=True)
