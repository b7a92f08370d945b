"""Fits the cost model: takes timing samples, and writes the table of coefficients. See docs/model.md."""

import argparse
import pathlib
import sys

import problems
import samples
import simulate
import table
from sampler import Sampler
from samples import FitError, Machine, Race, Samples

ROOT = pathlib.Path(__file__).resolve().parents[2]
PATHS_RACED = 24
PATHS_SIMULATED = 12
SEARCHED_PATHS = 3  # from a measured search, which finds what the model overlooks


def earlier_races(file: pathlib.Path, machine: Machine, options: argparse.Namespace) -> list[Race]:
    if not options.more or not file.exists():
        return []
    earlier = samples.read(file)
    if earlier.machine != machine:
        raise FitError(f"{file.name} is from a CPU with other caches: sample without --more to replace it")
    return earlier.races


def drawn(sampler: Sampler, machine: Machine, race: Race, count: int, seed: int) -> Race:
    return Race(race.problem, sampler.about("draw", machine, race, count=count, seed=seed))


def measure(sampler: Sampler, options: argparse.Namespace) -> None:
    host = sampler.ask("host")
    if options.target and options.target not in host["targets"]:
        raise FitError(f"this CPU cannot run {options.target!a}: its targets are {', '.join(host['targets'])}")
    for target in [options.target] if options.target else host["targets"]:
        machine = Machine(host["core"], target, "measured", tuple(host["caches"]))
        file = samples.file_for(options.samples, machine)
        races = earlier_races(file, machine, options)
        count, most_points = (150, 1 << 18) if target == "portable" else (500, 1 << 22)
        names = problems.problems(options.problems or count, most_points, seed=len(races))
        print(f"Timing {len(names)} problems on {machine.name}. Keep the machine idle.", flush=True)
        for name in names:
            found = sampler.about("search", machine, Race(name))[:SEARCHED_PATHS]
            race = drawn(sampler, machine, Race(name, found), PATHS_RACED, len(races))
            race.times = sampler.about("time", machine, race)
            races.append(race)
        samples.write(file, Samples(machine, races))


def simulate_cores(sampler: Sampler, options: argparse.Namespace) -> None:
    wanted = [(core, target) for core in simulate.CORES for target in core.targets]
    wanted = [(core, target) for core, target in wanted if options.core in (None, core.name)]
    wanted = [(core, target) for core, target in wanted if options.target in (None, target)]
    if not wanted:
        choices = "; ".join(f"{core.name} with {' or '.join(core.targets)}" for core in simulate.CORES)
        raise FitError(f"no such core and target can be simulated: the choices are {choices}")
    for core, target in wanted:
        machine = core.machine(target)
        file = samples.file_for(options.samples, machine)
        earlier = earlier_races(file, machine, options)
        names = problems.problems(options.problems or 100, 1 << 13, seed=len(earlier))
        print(f"Simulating {len(names)} problems on {machine.name}.", flush=True)
        races = [drawn(sampler, machine, Race(name), PATHS_SIMULATED, seed) for seed, name in enumerate(names)]
        simulate.Simulator(core, target).time(sampler, machine, races)
        samples.write(file, Samples(machine, earlier + races))


def positive(word: str) -> int:
    if int(word) < 1:
        raise ValueError(word)
    return int(word)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run fit", description=__doc__)
    parser.add_argument("sampler", type=pathlib.Path, help=argparse.SUPPRESS)
    steps = {"measure": measure, "simulate": simulate_cores, "table": None}
    help_of_steps = "time this CPU (the default), simulate other cores, or only refit; each then writes the table"
    parser.add_argument("step", nargs="?", choices=steps, default="measure", help=help_of_steps)
    parser.add_argument("--target", help="sample only this target")
    parser.add_argument("--core", help="simulate only this core")
    parser.add_argument("--problems", type=positive, help="sample so many")
    parser.add_argument(
        "--more", action="store_true", help="add new problems to the samples, instead of replacing them"
    )
    parser.add_argument("--samples", type=pathlib.Path, default=ROOT / "bench/fit/samples", help="their folder")
    parser.add_argument(
        "--table", type=pathlib.Path, default=ROOT / "src/planner/model/coefficients.hpp", help="its file"
    )
    options = parser.parse_args()
    for folder in (options.samples, options.table.parent):
        if not folder.is_dir():
            raise FitError(f"{str(folder)!a} is not a folder")
    sampler = Sampler(options.sampler)
    if step := steps[options.step]:
        step(sampler, options)
    table.write_table(sampler, options.samples, options.table)


if __name__ == "__main__":
    try:
        main()
    except (FitError, OSError) as failure:
        sys.exit(f"fit: {failure}")
