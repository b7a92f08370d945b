"""Draws the manual's charts from the benchmarks' JSON: chart.py RESULTS_FOLDER PICTURES_FOLDER"""

import json
import math
import pathlib
import re
import sys
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

LINES = (
    ("spfft", "spfft", "#d55e00", "o"),
    ("mkl", "MKL", "#0072b2", "s"),
    ("ipp", "IPP", "#cc79a7", "D"),
    ("fftw", "FFTW, tuned build", "#009e73", "^"),
    ("debian-fftw", "FFTW, Debian's", "#777777", "v"),
)
# A title, a group, and the names of its jobs that are drawn.
PANELS = (
    ("Float, aligned", "powers", r"\d+"),
    ("Float, 16 bytes into a cache line", "unaligned", r"\d+ \+16"),
    ("Double, aligned", "powers", r"\d+ double"),
)
GROUPS = (
    ("spectrograms", "Spectrograms", "#d55e00"),
    ("convolutions", "Convolutions", "#0072b2"),
    ("transforms", "Transforms among other work", "#009e73"),
    ("new-shapes", "No shape comes twice", "#777777"),
)


def whole_jobs(results: dict[str, Any]) -> Figure:
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    axes = figure.subplots()
    for group, label, colour in GROUPS:
        ratios = results[group]
        # Bars start at 1, so that a loss points the other way.
        bars = axes.barh(list(ratios), [ratio - 1 for ratio in ratios.values()], left=1, label=label, color=colour)
        axes.bar_label(bars, [f"{ratio:.{2 if ratio < 1 else 1}f}×" for ratio in ratios.values()], padding=3)
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="Speed with python -m spfft_jit, over the speed without")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.minorticks_off()
    axes.use_sticky_edges = False
    axes.margins(x=0.1, y=0.02)
    axes.invert_yaxis()
    axes.legend(loc="lower right", frameon=False)
    return figure


def bare_transforms(results: dict[str, Any]) -> Figure:
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    for axes, (title, group, names) in zip(figure.subplots(1, len(PANELS), sharey=True), PANELS, strict=True):
        rows = [job for job in results[group]["jobs"] if re.fullmatch(names, job["name"])]
        powers = [round(math.log2(row["points"])) for row in rows]
        for key, label, colour, marker in LINES:
            if key in rows[0]["results"]:
                speeds = [row["results"][key]["gflops"] for row in rows]
                axes.plot(powers, speeds, label=label, color=colour, marker=marker, markersize=4)
        axes.set(title=title, xlabel="N, complex, out of place")
        axes.set_xticks(powers[::2], [f"$2^{{{power}}}$" for power in powers[::2]])
        axes.grid(alpha=0.3)
    figure.axes[0].set(ylabel="GFLOPS (5 N log₂ N / time)", ylim=(0, None))
    figure.axes[-1].legend(loc="upper right", frameon=False)
    return figure


def draw(results: pathlib.Path, pictures: pathlib.Path) -> None:
    matplotlib.rcParams["svg.hashsalt"] = "spfft"
    charts = (
        ("jobs.svg", whole_jobs, "programs.json", "programs"),
        ("speed.svg", bare_transforms, "bench.json", "powers unaligned"),
    )
    drew_any = False
    for picture, chart, file, command in charts:
        try:
            figure = chart(json.loads((results / file).read_text()))
        except (OSError, ValueError, KeyError):
            print(f"{results / file} lacks results: for {picture}, run ./run bench {command} first", file=sys.stderr)
            continue
        figure.savefig(pictures / picture, metadata={"Date": None, "Creator": None})
        drew_any = True
    if not drew_any:
        sys.exit(1)


if __name__ == "__main__":
    draw(pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[2]))
