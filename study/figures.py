"""The paper's two kinds of figure, for one family each."""

from pathlib import Path
from statistics import mean

from experiments import GAP, METHODS, Run, select
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from tables import TITLES

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = dict(zip(METHODS, ("#000000", "#0072B2", "#D55E00", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"), strict=True))
MARKERS = dict(zip(METHODS, "osXD^vP", strict=True))
ENDINGS = {
    "proved optimal": "#0072B2",
    "converged, plan feasible": "#56B4E9",
    "converged, plan not shown feasible": "#D55E00",
    "time limit": "#999999",
    "can go no further": "#E69F00",
}
GAPS = (1.0, 0.3, 0.1, 0.03, 0.01, 0.003, GAP)


def ending(run: Run) -> str:
    if run.result["status"] == "optimal":
        return "proved optimal"
    if run.terminated:
        return "converged, plan feasible" if run.feasible else "converged, plan not shown feasible"
    return "time limit" if run.result["stop"] == "time_limit" else "can go no further"


def two_panels(title: str) -> tuple[Figure, Axes, Axes]:
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    figure.suptitle(title)
    left, right = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    for axes in (left, right):
        axes.spines[["top", "right"]].set_visible(False)
    left.grid(alpha=0.3)
    return figure, left, right


def legend_below(axes: Axes, columns: int) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=columns, frameon=False, fontsize="small")


def draw_termination(runs: list[Run], family: str, methods: list[str], file: Path) -> None:
    """Runs still open against time, and why the runs ended."""
    figure, left, right = two_panels(f"{TITLES[family]}: termination")
    start = min(run.seconds for run in runs if run.instance.family == family) / 2
    for method in methods:
        times = sorted(run.seconds for run in select(runs, family, method))
        left.step([start, *times], range(len(times), -1, -1), where="post", color=COLOURS[method], label=method)
    left.set(xscale="log", xlabel="Time (s)", ylabel="Runs still open")
    left.yaxis.set_major_locator(MaxNLocator(integer=True))
    legend_below(left, 4)

    offsets = [0] * len(methods)
    for name, colour in ENDINGS.items():
        counts = [sum(ending(run) == name for run in select(runs, family, method)) for method in methods]
        if any(counts):
            right.barh(methods, counts, left=offsets, color=colour, label=name)
        offsets = [offset + count for offset, count in zip(offsets, counts, strict=True)]
    right.set(xlabel="Runs")
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    right.invert_yaxis()
    legend_below(right, 2)
    figure.savefig(file, dpi=100)


def draw_gaps(runs: list[Run], family: str, methods: list[str], file: Path) -> None:
    """The mean time to prove each gap, over the runs that did, and how many did."""
    figure, left, right = two_panels(f"{TITLES[family]}: time to prove each gap")
    for index, method in enumerate(methods):
        own = select(runs, family, method)
        times = {gap: [time for run in own if (time := run.seconds_to_gap(gap)) is not None] for gap in GAPS}
        reached = [gap for gap in GAPS if times[gap]]
        if not reached:
            continue
        # Markers are hollow and shrink from method to method, so that lines which coincide all show.
        curves = (
            (left, reached, [mean(times[gap]) for gap in reached]),
            (right, list(GAPS), [len(times[gap]) for gap in GAPS]),
        )
        for axes, gaps, values in curves:
            axes.plot(
                gaps,
                values,
                color=COLOURS[method],
                marker=MARKERS[method],
                markersize=11 - index,
                fillstyle="none",
                label=method,
            )
    left.set(yscale="log", ylabel="Mean time (s)")
    right.set(ylabel="Runs that reached the gap", ylim=(0, 1.05 * len(select(runs, family, methods[0]))))
    right.yaxis.set_major_locator(MaxNLocator(integer=True))
    right.grid(alpha=0.3)
    for axes in (left, right):
        axes.set(xscale="log", xlim=(1.3 * GAPS[0], GAPS[-1] / 1.3), xlabel="Gap between the proved bounds")
    if left.lines:
        figure.legend(
            handles=left.lines, loc="outside lower center", ncols=len(methods), frameon=False, fontsize="small"
        )
    figure.savefig(file, dpi=100)
