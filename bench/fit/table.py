"""From the samples to the table that the build compiles in."""

import dataclasses
import pathlib
import textwrap
import zlib

import numpy as np

import solve
from sampler import Sampler
from samples import FitError, Machine, Samples, read, replace

FEWEST_RACES = 25
HELD_OUT = 5  # one problem in so many
# These depend on a cache of decoded instructions, which x86 cores have and simulated Arm cores are not charged for.
X86_ONLY = ("LongCode", "LongerCode")


@dataclasses.dataclass(frozen=True)
class Fit:
    machine: Machine
    coefficients: solve.Vector
    held_out: solve.Errors


class Fitter:
    def __init__(self, sampler: Sampler) -> None:
        self._sampler = sampler
        names = sampler.ask("names")
        self.names: list[str] = names["all"]
        self._simulated = np.isin(self.names, names["pipes"])

    def data(self, samples: Samples) -> tuple[solve.Data, solve.Vector]:
        """With the times that the compiled table gives."""
        try:
            answers = [self._sampler.about("features", samples.machine, race) for race in samples.races]
        except FitError as error:
            raise FitError(f"in the samples of {samples.machine.name}: {error}") from None
        features, estimates = (np.concatenate([each[key] for each in answers]) for key in ("features", "estimates"))
        times = np.concatenate([race.times for race in samples.races])
        races = np.repeat(np.arange(len(samples.races)), [len(race.paths) for race in samples.races])
        return solve.Data(features, times, races), estimates

    def observed(self, machine: Machine) -> solve.Mask:
        return np.asarray(self._simulated | (machine.evidence == "measured"))

    def fit(self, samples: Samples, lender: Fit | None) -> Fit:
        machine = samples.machine
        held = np.array([zlib.crc32(race.problem.encode()) % HELD_OUT == 0 for race in samples.races])
        if len(held) < FEWEST_RACES or held.all() or not held.any():
            raise FitError(f"{machine.name} has too few problems to fit: sample at least {FEWEST_RACES} different ones")
        data = self.data(samples)[0]
        free = self.observed(machine)
        test = data.only(held[data.races])
        errors = solve.errors(test, test.features @ solve.solve(data.only(~held[data.races]), free))
        coefficients = solve.solve(data, free)
        if not free.all():
            if lender is None:
                raise FitError(f"{machine.name} is simulated, and no measured samples can lend it memory terms")
            coefficients = np.where(free & data.features.any(axis=0), coefficients, lender.coefficients)
            coefficients[np.isin(self.names, X86_ONLY) & machine.is_arm] = 0
        return Fit(machine, coefficients, errors)


def all_samples(folder: pathlib.Path) -> list[Samples]:
    """One set for each core and target, the measured first: a core with no relative takes the first that suits it."""
    found = [read(file) for file in sorted(folder.glob("[!.]*"))]
    found.sort(key=lambda samples: samples.machine.evidence != "measured")
    merged: dict[str, Samples] = {}
    for samples in found:
        first = merged.setdefault(samples.machine.name, samples)
        if first is samples or first.machine.evidence != samples.machine.evidence:
            continue
        if first.machine.caches != samples.machine.caches:
            raise FitError(f"two files for {first.machine.name} have different caches: keep one of them")
        first.races += samples.races
    if not merged:
        raise FitError(f"{str(folder)!a} holds no samples: run ./run fit")
    return list(merged.values())


def summary(errors: solve.Errors) -> str:
    return (
        f"error {errors.median:.1%} (median), {errors.high:.1%} (90th percentile); "
        f"favourite over best {errors.mean_regret:.3f} (mean), {errors.worst_regret:.2f} (worst)"
    )


def source(fitter: Fitter, fits: list[Fit]) -> str:
    lines = ["// Written by `./run fit` from bench/fit/samples. Do not edit.", "#pragma once", ""]
    lines += ['#include "src/planner/model/machine.hpp"', "", "// clang-format off", "namespace spfft {", ""]
    for number, fit in enumerate(fits):
        machine = fit.machine
        where = f"Evidence::{machine.evidence.title()}, {{{', '.join(map(str, machine.caches))}}}"
        costs = zip(fitter.names, fit.coefficients, strict=True)
        cells = " ".join(f'{{"{name}",{value:.3g}}},' for name, value in costs if value > 0)
        lines += [f"// Held out: {summary(fit.held_out)}"]
        lines += [f'constexpr Fit kFit{number}{{"{machine.core}", "{machine.target}", {where}, costs({{']
        lines += [*textwrap.wrap(cells, 120, initial_indent="  ", subsequent_indent="  "), "})};", ""]
    lines += ["inline constexpr std::array kFits{" + ", ".join(f"kFit{number}" for number in range(len(fits))) + "};"]
    return "\n".join([*lines, "", "}  // namespace spfft", "// clang-format on", ""])


def write_table(sampler: Sampler, folder: pathlib.Path, table: pathlib.Path) -> None:
    fitter = Fitter(sampler)
    fits: list[Fit] = []
    print("On the problems that were held out:")
    for samples in all_samples(folder):
        lenders = [fit for fit in fits if fit.machine.evidence == "measured" and fit.machine.target != "portable"]
        lenders.sort(key=lambda fit: fit.machine.target != samples.machine.target)
        fits.append(fitter.fit(samples, lenders[0] if lenders else None))
        count = sum(len(race.paths) for race in samples.races)
        print(
            f"{samples.machine.name:<20} {count:6} {samples.machine.evidence:<9} {summary(fits[-1].held_out)}",
            flush=True,
        )
    replace(table, source(fitter, fits).encode())
