"""Runs the examples of each page as a reader would: in an empty folder, with the library installed."""

import doctest
import importlib
import os
import pathlib
import platform
import subprocess
import sys

import numpy
import pytest
import spfft_jit
from pages import PAGES, ROOT, examples_in, examples_of, name_of

# Examples leave fields at zero on purpose.
WARNINGS = "-pedantic -Wall -Wextra -Wno-missing-field-initializers -Werror"
COMPILERS = {"c": f"gcc -std=c99 {WARNINGS}", "cpp": f"g++ -std=c++17 {WARNINGS}"}
PROGRAMS = [
    example
    for page in PAGES
    for example in examples_of(page)
    if example.language in COMPILERS and "#include <spfft.h" in example.code
]


@pytest.fixture(scope="session")
def variables(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    subprocess.run(["cmake", "--install", ROOT / "build/native", "--prefix", prefix], check=True, capture_output=True)
    libraries = next(prefix.rglob("libspfft-jit.so")).parent
    return {name: value for name, value in os.environ.items() if not name.startswith("SPFFT_")} | {
        "PATH": f"{prefix}/bin:{pathlib.Path(sys.executable).parent}:{os.environ['PATH']}",
        "CMAKE_PREFIX_PATH": str(prefix),
        "LD_LIBRARY_PATH": str(libraries),
        "PKG_CONFIG_PATH": str(libraries / "pkgconfig"),
    }


def run(example, script, folder, variables):
    command = ["bash", "-eo", "pipefail", "-c", f"exec 2>&1\n{script}"]
    done = subprocess.run(command, cwd=folder, env=variables, stdout=subprocess.PIPE, text=True, timeout=300)
    assert done.returncode == 0, f"{example.place} failed:\n{done.stdout}"
    assert example.allows(done.stdout), f"{example.place} printed:\n{done.stdout}"


def follow(examples, folder, variables):
    for at, example in enumerate(examples):
        source = example.file or f"example.{example.language}"
        (folder / source).write_text(example.code)
        if example.file:
            commands = "".join(later.code for later in examples[at:] if later.language == "sh")
            assert source in commands or "cmake" in commands, f"nothing runs {example.place}"
        elif example.language in COMPILERS:
            flags = "$(pkg-config --cflags --libs spfft-jit) -lm"
            run(example, f"{COMPILERS[example.language]} {source} {flags}\n./a.out", folder, variables)
        else:
            run(example, {"sh": example.code, "python": f"python {source}"}[example.language], folder, variables)


@pytest.mark.parametrize("page", [page for page in PAGES if examples_of(page)], ids=name_of)
def test_a_page_can_be_followed(page, tmp_path, variables):
    follow(examples_of(page), tmp_path, variables)


@pytest.mark.skipif(platform.machine() == "aarch64", reason="the test above has run them on NEON")
@pytest.mark.parametrize("example", PROGRAMS, ids=lambda example: example.place)
def test_a_program_runs_on_neon(example, tmp_path, variables):
    source, libraries = f"example.{example.language}", ROOT / "build/neon/lib"
    (tmp_path / source).write_text(example.code)
    flags = f"-I'{ROOT}/include' -L'{libraries}' -Wl,-rpath,'{libraries}' -lspfft-jit -lm"
    build = f"aarch64-linux-gnu-{COMPILERS[example.language]} {source} {flags}"
    run(example, f"{build}\nqemu-aarch64 -cpu neoverse-n1 ./a.out", tmp_path, variables)


@pytest.mark.parametrize("module", ["", "._convolver", "._filter", "._plan", "._short_time"])
def test_the_examples_of_the_reference(module):
    names = {"numpy": numpy, "spfft_jit": spfft_jit}
    result = doctest.testmod(importlib.import_module(f"spfft_jit{module}"), extraglobs=names)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("```python\nprint(1)\n```\n```text\n2\n```", "printed"),
        ("```c\nint main(void) { return missing; }\n```", "failed"),
        ("```sh\nfalse\ntrue\n```", "failed"),
        ("<!-- not run: only the first -->\n```sh\ntrue\n```\n```sh\nfalse\n```", "failed"),
        ("```python\n# unused.py\n```", "nothing runs"),
        ("```py\n```", "not run"),
    ],
)
def test_a_bad_example_is_noticed(text, cause, tmp_path, variables):
    with pytest.raises(AssertionError, match=cause):
        follow(examples_in(text, "page"), tmp_path, variables)
