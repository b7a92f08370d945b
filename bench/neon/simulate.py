"""Costs NEON code without the hardware: traces it under QEMU, and replays it through llvm-mca.

The models assume that every load hits L1 and every branch is predicted. The figures are simulated.
"""

import argparse
import concurrent.futures
import dataclasses
import os
import pathlib
import re
import statistics
import subprocess
import tempfile

MODELS = ("neoverse-n1", "neoverse-v2")
# What QEMU emulates. We pick a cost model by the MIDR, and FCMLA by the features.
CPUS = {
    "neoverse-n1": "neoverse-n1",
    "neoverse-v2": "max,sve=off,sme=off,pauth=off,midr=0x410fd4f0",
    "apple-m": "max,sve=off,sme=off,pauth=off,midr=0x610f0230",
}
REPLAYS = 4
HERE = pathlib.Path(__file__).resolve().parent
NVPL = HERE / "../../build/nvpl/nvpl/lib"
# FFTW's choice varies under QEMU, so it gets its best of these: one FFTW_ESTIMATE plan and five FFTW_MEASURE.
FFTW_FLAGS = ("64", "0", "0", "0", "0", "0")


@dataclasses.dataclass(frozen=True)
class Job:
    library: str
    n: int
    kind: str
    option: str = ""


@dataclasses.dataclass(frozen=True)
class Cost:
    path: str
    instructions: int
    vector_operations: int  # arithmetic and shuffles, those that st2 makes included
    cycles: tuple[int, ...]


def output_of(*command: str, text: str = "") -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def replay(trace: pathlib.Path, description: str) -> Cost:
    code = output_of("llvm-mc-22", "--disassemble", "-triple=aarch64", "-mattr=+all", str(trace))
    # llvm-mca charges a call 100 cycles, but in a trace the callee follows. Its models lack atomics.
    code = re.sub(r"(?m)^\s*bl(r?)\s", r"b\1 ", code)
    code = re.sub(r"(?m)^\s*(bti|paci|auti|swp|cas|ld(add|set|clr)).*", "nop", code)
    cycles = []
    for model in MODELS:
        options = (f"-mcpu={model}", "-mattr=+complxnum", f"-iterations={REPLAYS}", "-all-views=false", "-summary-view")
        summary = output_of("llvm-mca-22", "-mtriple=aarch64", *options, text=code)
        cycles.append(int(re.findall(r"Total Cycles:\s*(\d+)", summary)[0]) // REPLAYS)
    path = re.sub(r".*path=(.*) \(.*", r"\1", description)
    vector = len(re.findall(r"(?m)^\s*(?!mov|ld|st)\w+\s+v\d", code)) + 2 * len(re.findall(r"\bst2\b", code))
    return Cost(path, len(trace.read_text().splitlines()), vector, tuple(cycles))


def simulate(driver: str, jobs: list[Job], planned_for: str = "neoverse-n1", preload: str = "") -> list[Cost]:
    with tempfile.TemporaryDirectory() as folder, concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        output_of("cc", "-O2", "-shared", "-fPIC", str(HERE / "trace.c"), "-o", f"{folder}/trace.so")
        driver += "_paper" if jobs[0].kind == "paper" else ""
        arguments = [str(field) for job in jobs for field in dataclasses.astuple(job)]
        qemu = ("qemu-aarch64", "-cpu", CPUS[planned_for], "-plugin", f"{folder}/trace.so")
        guest = ("-E", f"LD_PRELOAD={preload}", driver, *arguments)
        descriptions = output_of("env", f"SPFFT_TRACE_FOLDER={folder}", *qemu, *guest).splitlines()
        return list(pool.map(replay, (pathlib.Path(folder, f"{at}.hex") for at in range(len(jobs))), descriptions))


def nvpl_cells(driver: str, job: Job, ours: Cost) -> str:
    """NVIDIA's library has FFTW's interface. It picks its NEON kernels, since the emulated core has no SVE."""
    library = next(NVPL.glob("libnvpl_fftw.so*"), None)
    if library is None:
        return f"{'absent':>29}"
    n1, v2 = simulate(driver, [job], preload=str(library))[0].cycles
    return f"{n1:9} {v2:7} {n1 / ours.cycles[0]:5.2f} {v2 / ours.cycles[1]:5.2f}"


def race(driver: str, title: str, problems: list[tuple[int, str]]) -> None:
    peers = "".join(f" {name + ' N1':>9} {'V2':>7} {'ratios':>11}" for name in ("FFTW", "NVPL"))
    print(f"\n{title}\n{'simulated cycles':<16} {'spfft N1':>9} {'V2':>7}{peers}  paths")
    ratios = []
    for n, kind in problems:
        ours, *theirs = simulate(driver, [Job("spfft", n, kind), *(Job("fftw", n, kind, f) for f in FFTW_FLAGS)])
        for_v2 = simulate(driver, [Job("spfft", n, kind)], "neoverse-v2")[0]
        ours = dataclasses.replace(ours, path=f"{ours.path}; {for_v2.path}", cycles=(ours.cycles[0], for_v2.cycles[1]))
        best = [min(cycles) for cycles in zip(*(cost.cycles for cost in theirs), strict=True)]
        ratios += [fftw / own for fftw, own in zip(best, ours.cycles, strict=True)]
        cells = f"{ours.cycles[0]:9} {ours.cycles[1]:7} {best[0]:9} {best[1]:7} {ratios[-2]:5.2f} {ratios[-1]:5.2f}"
        print(
            f"{n:<6} {kind:<9} {cells} {nvpl_cells(driver, Job('fftw', n, kind, '0'), ours)}  {ours.path}", flush=True
        )
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}x FFTW, lowest {min(ratios):.2f}x")


def against(driver: str, other: str) -> None:
    """Each build plans for each core."""
    jobs = [Job("spfft", n, kind) for kind in ("complex", "real") for n in (128, 256, 512, 1024, 2048)]
    for at, (model, target) in enumerate(zip(MODELS, (1.1, 1.2), strict=True)):
        print(f"\n{model}: target {target}x b1e32e2\n{'simulated cycles':<16} {'ours':>7} {'other':>7} ratio  paths")
        ratios = []
        for job, ours, theirs in zip(jobs, simulate(driver, jobs, model), simulate(other, jobs, model), strict=True):
            ratios.append(theirs.cycles[at] / ours.cycles[at])
            cells = f"{ours.cycles[at]:7} {theirs.cycles[at]:7} {ratios[-1]:5.2f}"
            print(f"{job.n:<6} {job.kind:<9} {cells}  {ours.path}; {theirs.path}")
        print(f"geometric mean {statistics.geometric_mean(ratios):.2f}x, lowest {min(ratios):.2f}x")


def show(driver: str, jobs: list[Job], planned_for: str = "neoverse-n1") -> None:
    print(f"{'instructions':>12} {'vector':>8} {'N1':>8} {'V2':>8}  path")
    for cost in simulate(driver, jobs, planned_for):
        n1 = cost.cycles[0] if planned_for == "neoverse-n1" else "-"
        print(f"{cost.instructions:12} {cost.vector_operations:8} {n1:>8} {cost.cycles[1]:8}  {cost.path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("driver", help="the AArch64 build of driver.c")
    parser.add_argument("n", nargs="?", type=int, help="cost the given paths for this size, instead of racing FFTW")
    parser.add_argument("paths", nargs="*", default=[""])
    parser.add_argument("--kind", choices=("complex", "real", "paper"), default="complex")
    parser.add_argument("--core", choices=CPUS, default="neoverse-n1", help="that the paths are compiled for")
    parser.add_argument("--against", metavar="DRIVER", help="race another build of the driver, instead of FFTW")
    options = parser.parse_args()
    if options.against is not None:
        against(options.driver, options.against)
        return
    if options.n is not None:
        show(options.driver, [Job("spfft", options.n, options.kind, path) for path in options.paths], options.core)
        return
    race(
        options.driver,
        "powers of two: target 1.8x FFTW, none below 1.4x",
        [(n, "complex") for n in (64, 256, 1024, 2048)],
    )
    race(options.driver, "other sizes", [(480, "complex"), (1000, "complex"), (1024, "real")])
    for core in CPUS:
        print(f"\n1024 on {core}" + ("" if core == "neoverse-n1" else ": target 7400 vector operations"))
        show(options.driver, [Job("spfft", 1024, "complex")], core)
    print("\nthe paper's arrangements at 1024, and then the cost model's choice from the whole graph")
    arrangements = re.findall(r'", "([RF\d ]+)"', (HERE / "../../src/interfaces/tool/arrangements.hpp").read_text())
    show(options.driver, [Job("spfft", 1024, "paper", path) for path in [*arrangements, ""]])


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        raise SystemExit(f"{failure.cmd[0]} failed: {failure.stderr}") from None
