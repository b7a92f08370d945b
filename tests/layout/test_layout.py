import pathlib
import re

ROOT = pathlib.Path(__file__).resolve().parents[2]

# A file may include only from the folders of its own row and of the rows above it.
LAYERS = [
    ["jit/os"],
    ["jit/exact"],
    ["jit/ir"],
    ["jit/ops"],
    ["jit/preassembled"],
    ["jit/targets"],
    ["jit/stitch", "jit/host"],
    ["src/problem"],
    ["src/algorithms/graph"],
    ["src/algorithms"],
    ["src/program/lower", "src/program/verify"],
    ["src/planner/search", "src/planner/model"],
    ["src/program/tables", "src/program/engine"],
    ["src/planner"],
    ["src/process", "src/planner/wisdom"],
    ["src/runtime"],
    ["src/jobs/common"],
    ["src/jobs/convolution"],
    ["src/jobs/filter"],
    ["src/jobs/stft"],
    ["src/interfaces/api", "src/interfaces/tool"],
    ["src/interfaces/fftw", "src/interfaces/python", "src/package"],
]


def sources(*folders):
    files = (file for folder in folders for file in sorted((ROOT / folder).rglob("*")))
    return [file for file in files if file.suffix in (".c", ".h", ".cpp", ".hpp")]


def row_of(name, rows):
    return rows[max((folder for folder in rows if name.startswith(folder + "/")), key=len)]


def test_each_folder_includes_only_from_its_layer_and_those_before():
    rows = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}
    for file in sources("jit", "src"):
        own = row_of(file.relative_to(ROOT).as_posix(), rows)
        for included in re.findall(r'#include "((?:jit|src)/.*)"', file.read_text()):
            assert row_of(included, rows) <= own, f"{file} includes {included}"


def test_only_the_tool_names_a_target():
    targets = re.findall(r"TARGET\((\w+), \w+_target\)", (ROOT / "jit/targets/targets.hpp").read_text())
    assert "Neon" in targets
    for file in sources("src"):
        if file.parent.name != "tool":
            # A fit of the cost model is data, labelled with the core and the target that it was sampled on.
            code = re.sub(r'Fit kFit\d+{"[^"]+", "[^"]+"', "", file.read_text())
            assert not re.findall(f"(?i){'|'.join(targets)}", code), file


def test_edges_exist_whatever_the_caches():
    for file in sources("src/algorithms"):
        assert not re.findall(r"jit/host|Caches|Machine", file.read_text()), file


def test_only_one_layer_knows_the_system():
    conditions = r"#\s*(?:el)?if.*(?:_WIN32|__APPLE__|__linux__|__ANDROID__|__MINGW|__GLIBC__|__ELF__)"
    headers = r"#include <(?:sys/|linux/|mach|unistd|pthread|dlfcn|fcntl|sched|windows)"
    for file in sources("jit", "src"):
        if ROOT / "jit/os" not in file.parents:
            assert not re.findall(f"{conditions}|{headers}", file.read_text()), file


def test_nothing_relies_on_a_long_double():
    for file in sources("jit", "src", "tests"):
        assert not re.findall(r"long double|[0-9]\.[0-9]*L\b|p-?[0-9]+L\b", file.read_text()), file
