"""The macOS and Windows branches of ./run, against fakes of the commands that they call."""

import os
import pathlib
import shutil
import subprocess

ROOT = pathlib.Path(__file__).resolve().parents[2]


def calls_of(arguments, fakes, folder):
    shutil.copy(ROOT / "run", folder)
    fakes = {
        "cmake": 'echo "prefixes $CMAKE_PREFIX_PATH" >>calls',
        "ctest": 'echo "sample=$SPFFT_TEST_SAMPLE." >>calls',
        **dict.fromkeys(("apt-get", "dpkg-query"), ""),
        **fakes,
    }
    for name, body in fakes.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f'#!/bin/sh\necho "{name} $*" >>calls\n{body}\n')
        (folder / name).chmod(0o755)
    subprocess.run([folder / "run", *arguments], env={"PATH": f"{folder}:{os.environ['PATH']}"}, check=True)
    return (folder / "calls").read_text()


MAC = {
    "uname": "echo Darwin",
    "brew": '[ "$1" = --prefix ] && echo /brew; [ "$1 $3" != "list spdlog" ]',
    **dict.fromkeys(("xcode-select", "conan"), ""),
}


def test_a_mac_is_set_up_by_homebrew_and_conan(tmp_path):
    calls = calls_of(["test"], MAC, tmp_path)
    assert calls.count("brew install") == 1 and "brew install spdlog" in calls
    assert "conan install --requires asmjit/" in calls and f"prefixes {tmp_path}/build/conan:/brew" in calls
    assert "ctest --test-dir build/native" in calls and "sample=7." in calls
    assert "apt-get" not in calls and "neon" not in calls


def test_a_mac_gives_its_figures(tmp_path):
    programs = {"build/native/bin/spfft": 'echo "$1"', "build/native/bench/spfft_race": 'echo "$2" | tee "$1"'}
    calls = calls_of(["figures"], {**MAC, "sysctl": "echo M1", **programs}, tmp_path)
    figures = {file.name: file.read_text().split()[-1] for file in (tmp_path / "build/figures").iterdir()}
    races = dict.fromkeys(("race.txt", "race.json"), "powers")
    assert figures == {"machine.txt": "M1", "paper.txt": "paper", "bench.json": "bench", **races}
    assert "apt-get" not in calls


def test_msvc_takes_all_from_conan(tmp_path):
    tools = dict.fromkeys(("cl", "python", "build/tools/Scripts/pip", "build/tools/Scripts/conan"), "")
    calls = calls_of(["test", "full"], {"uname": "echo MINGW64_NT", "cygpath": 'echo "C:$2"', **tools}, tmp_path)
    assert "--requires spdlog/[*] --requires doctest/[*]" in calls and f"prefixes C:{tmp_path}/build/conan" in calls
    assert "ctest --test-dir build/native" in calls and "sample=." in calls
    assert "apt-get" not in calls and "neon" not in calls
