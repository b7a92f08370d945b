"""Times for cores that we do not have, from llvm-mca or from tables. Both see only the pipes: every load hits."""

import concurrent.futures
import dataclasses
import os
import re
import subprocess

import firestorm
from sampler import Sampler
from samples import FitError, Machine, Race

CYCLES_PER_NS = 3.0  # nominal
INSTRUCTIONS_REPLAYED = 1500  # of each loop, so that filling the pipeline counts for little
LOOPS_AT_ONCE = 100


@dataclasses.dataclass(frozen=True)
class Core:
    name: str
    llvm_name: str | None  # without one, it is firestorm.py's
    targets: tuple[str, ...]
    caches_kib: tuple[int, int, int]

    def machine(self, target: str) -> Machine:
        return Machine(self.name, target, "simulated", tuple(kib << 10 for kib in self.caches_kib))


CORES = (
    Core("neoverse-n1", "neoverse-n1", ("neon",), (64, 1024, 32768)),
    Core("neoverse-v2", "neoverse-v2", ("neon-fcma", "neon"), (64, 1024, 32768)),
    Core("neoverse-n2", "neoverse-n2", ("neon-fcma",), (64, 1024, 32768)),
    Core("apple-m", None, ("neon-fcma",), (128, 12288, 16384)),
    Core("skylake", "skylake-avx512", ("avx512", "avx2"), (32, 1024, 32768)),
    Core("icelake", "icelake-server", ("avx512", "avx2"), (48, 1280, 32768)),
    Core("golden-cove", "sapphirerapids", ("avx512", "avx2"), (48, 2048, 32768)),
    Core("zen4", "znver4", ("avx512",), (32, 1024, 32768)),
)


def output_of(*command: str, text: str) -> str:
    try:
        return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    except FileNotFoundError:
        raise FitError(f"{command[0]} is not installed: it comes with llvm-22") from None
    except subprocess.CalledProcessError as failure:
        raise FitError(f"{command[0]} failed: {failure.stderr[:500]}") from None


class Simulator:
    def __init__(self, core: Core, target: str) -> None:
        self._core = core
        self._is_arm = core.machine(target).is_arm
        self._triple = "aarch64" if self._is_arm else "x86_64"

    def _disassembled(self, loops: list[str]) -> list[list[str]]:
        end = "c0035fd6" if self._is_arm else "c3"  # ret, which no loop holds
        data = re.sub("(..)", r"0x\1 ", "".join(loop + end + "\n" for loop in loops))
        extensions = ["-mattr=+complxnum"] if self._is_arm else []
        text = output_of("llvm-mc-22", "--disassemble", f"-triple={self._triple}", *extensions, text=data)
        return [part.strip().splitlines() for part in re.split(r"(?m)^\s*retq?$", text.replace(".text", ""))[:-1]]

    def _replay(self, bodies: list[list[str]], iterations: int) -> list[int]:
        text = "".join("\n".join(["# LLVM-MCA-BEGIN", *body, "# LLVM-MCA-END\n"]) for body in bodies)
        options = (f"-mcpu={self._core.llvm_name}", f"-iterations={iterations}", "-all-views=false", "-summary-view")
        summary = output_of("llvm-mca-22", f"-mtriple={self._triple}", *options, text=text)
        return [int(cycles) for cycles in re.findall(r"Total Cycles:\s*(\d+)", summary)]

    def _cycles(self, loops: list[str]) -> list[float]:
        """Of one iteration in a steady state: the difference between a longer run and a shorter one."""
        bodies = self._disassembled(loops)
        if self._core.llvm_name is None:
            return [firestorm.cycles(body) for body in bodies]
        more = max(2, INSTRUCTIONS_REPLAYED // max(map(len, bodies)))
        fewer = max(1, more // 3)
        runs = zip(self._replay(bodies, fewer), self._replay(bodies, fewer + more), strict=True)
        return [(longer - shorter) / more for shorter, longer in runs]

    def time(self, sampler: Sampler, machine: Machine, races: list[Race]) -> None:
        programs = [sampler.about("code", machine, race) for race in races]
        loops = sorted({loop for paths in programs for path in paths for loop, _ in path}, key=len)
        batches = [loops[at : at + LOOPS_AT_ONCE] for at in range(0, len(loops), LOOPS_AT_ONCE)]
        with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
            cycles = dict(
                zip(loops, (each for batch in pool.map(self._cycles, batches) for each in batch), strict=True)
            )
        for race, paths in zip(races, programs, strict=True):
            race.times = [sum(cycles[loop] * runs for loop, runs in path) / CYCLES_PER_NS for path in paths]
