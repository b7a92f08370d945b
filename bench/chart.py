"""Draws speed against size from the benchmark's JSON: chart.py RESULTS.json PICTURE.svg"""

import json
import math
import pathlib
import sys

import matplotlib
from matplotlib.figure import Figure

LINES = (
    ("spfft", "spfft", "#d55e00", "o"),
    ("mkl", "MKL", "#0072b2", "s"),
    ("fftw", "FFTW, tuned build", "#009e73", "^"),
    ("debian-fftw", "FFTW, Debian's", "#777777", "v"),
)


def draw(results: pathlib.Path, picture: pathlib.Path) -> None:
    try:
        jobs = json.loads(results.read_text())["powers"]["jobs"]
    except (OSError, ValueError, KeyError):
        sys.exit(f"{results} holds no results for the powers of two: run ./run bench powers first")
    matplotlib.rcParams["svg.hashsalt"] = "spfft"
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, precision in zip(figure.subplots(1, 2), ("float", "double"), strict=True):
        rows = [job for job in jobs if job["name"].endswith("double") == (precision == "double")]
        powers = [round(math.log2(row["points"])) for row in rows]
        for key, label, colour, marker in LINES:
            if key in rows[0]["results"]:
                speeds = [row["results"][key]["gflops"] for row in rows]
                axes.plot(powers, speeds, label=label, color=colour, marker=marker, markersize=4)
        axes.set(title=f"Complex {precision}, out of place", xlabel="N", ylabel="GFLOPS (5 N log₂ N / time)")
        axes.set_xticks(powers[::2], [f"$2^{{{power}}}$" for power in powers[::2]])
        axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
    figure.axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(picture, metadata={"Date": None, "Creator": None} if picture.suffix == ".svg" else None)


if __name__ == "__main__":
    draw(pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[2]))
