"""Compares the schemes: the energy inequality at long steps, midpoint's ledger, and error against run time.

docs/validation/schemes.md shows the results. All runs take one thread. The quick form has a quarter of the cells each
way, an interface that is four times as thick, and fewer steps.
"""
import itertools
import pathlib
import sys
from collections.abc import Iterator, Mapping

import matplotlib.figure
import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _common import Array, Study, percent, publish_picture, report, rounded, run_parts  # noqa: E402
from harness import Figure, Run  # noqa: E402

PAPER_STEP = 0.001
FIRST_ORDER = ("coupled", "decoupled", "linear")
SECOND_ORDER = ("bdf2", "midpoint")
# The seconds of CPU time and the error of each run, by its number of steps.
Curve = dict[int, tuple[float, float]]


def run_case(study: Study, name: str, case: str, time: Mapping[str, object],
             settings: Mapping[str, object] = {}) -> Run:
    coarse = {"mesh.box.cells": [10, 40], "interface.thickness": 0.08} if study.quick else {}
    return harness.run(study.meniscus, case, study.out / name, {**coarse, **settings, "time": time})


def numerical_share(run: Run) -> float:
    """All Δn in percent of all Δp."""
    return 100 * sum(run.history["numerical_dissipation"]) / sum(run.history["physical_dissipation"])


def long_steps(study: Study) -> Iterator[Figure]:
    """Every scheme and potential that has a theorem, at 250 times the paper's step."""
    step, steps = 250 * PAPER_STEP, 2 if study.quick else 4
    cases, potentials = {"sliding-150": "sliding drop", "bubble-2": "rising bubble"}, ("poly", "poly2", "obstacle")
    rows: dict[tuple[str, str], dict[str, Run]] = {}
    lowest, drifts = {}, []
    for case, scheme, potential in itertools.product(cases, (*FIRST_ORDER, "midpoint"), potentials):
        slow = (case, scheme) == ("bubble-2", "midpoint") and not study.quick
        if slow or (scheme, potential) == ("linear", "poly"):
            continue
        settings: dict[str, object] = {"interface.potential": potential}
        if case == "sliding-150" and scheme in ("decoupled", "linear"):
            settings["boundary.xmin.relaxation"] = 0  # on a wall that slips, their theorem needs it
        name = f"{case}-{scheme}-{potential}"
        run = run_case(study, name, case, {"scheme": scheme, "step": step, "end": steps * step}, settings)
        if not run.summary["energy_inequality"]["guaranteed"] or run.summary["steps"] != steps:
            raise RuntimeError(f"{name} did not take {steps} steps with a theorem")
        drifts.append(run.phase_drift)
        lowest[scheme, name] = run.lowest_remainder
        rows.setdefault((case, scheme), {})[potential] = run
    report("schemes-long-steps", ["case", "scheme", *(f"with `{each}`" for each in potentials), "change of ∫φ"],
           [[cases[case], f"`{scheme}`",
             *(rounded(runs[each].lowest_remainder) if each in runs else "" for each in potentials),
             rounded(max(run.phase_drift for run in runs.values()))] for (case, scheme), runs in rows.items()])
    for what, schemes, least in ("the paper's schemes", FIRST_ORDER, 0), ("midpoint", ("midpoint",), -1e-5):
        yield Figure(f"τ = {step}, {what}: lowest Δn / largest Δp",
                     min(value for (scheme, _), value in lowest.items() if scheme in schemes), "", least=least)
    yield Figure(f"τ = {step}: drift of ∫φ", max(drifts), "", most=1e-10)


def midpoint_ledger(study: Study) -> Iterator[Figure]:
    end = 0.4 if study.quick else 2.0
    run = run_case(study, "ledger", "sliding-150", {"scheme": "midpoint", "step": 0.02, "end": end})
    yield Figure("midpoint, τ = 0.02: lowest Δn / largest Δp", run.lowest_remainder, "", least=-1e-5)
    yield Figure("midpoint, τ = 0.02: all Δn / all Δp", numerical_share(run), "%", most=0.1,
                 note=f"`velocity_y` ends at {run.history['velocity_y'][-1]:.4f}")
    report("schemes-ledger", ["quantity", "measured", "exact"],
           [["the sum of all Δn, over the sum of all Δp", percent(numerical_share(run)), 0],
            ["the lowest Δn, over the largest Δp", rounded(run.lowest_remainder), 0]])


def plot(curves: Mapping[str, Curve], path: pathlib.Path) -> None:
    figure = matplotlib.figure.Figure(figsize=(7, 4.8), layout="constrained")
    axes = figure.subplots()
    for (name, curve), marker in zip(curves.items(), "osD^v*"):
        axes.loglog(*zip(*curve.values()), marker=marker, label=name, linestyle="-" if len(curve) > 1 else "",
                    markersize=6 if len(curve) > 1 else 12)
        for steps, point in curve.items():
            axes.annotate(str(steps), point, xytext=(5, 4), textcoords="offset points", fontsize="x-small")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in "25" else "")
    axes.set(xlabel="CPU seconds, one thread", ylabel="error of the drop's speed, %",
             title="The sliding drop to t = 0.5; the labels count the steps")
    axes.grid(alpha=0.3, which="both")
    axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=3)
    figure.savefig(path, dpi=100)
    publish_picture(path)


def accuracy(study: Study) -> Iterator[Figure]:
    """The error is the largest of `velocity_y` at five times, so that none cancels by chance, over the top speed."""
    end = 0.5

    def speeds(run: Run) -> Array:
        return np.array(np.interp(np.linspace(end / 5, end, 5), run.history["t"], run.history["velocity_y"]))

    def fixed(scheme: str, steps: int) -> Run:
        return run_case(study, f"{scheme}-{steps}", "sliding-150", {"scheme": scheme, "step": end / steps, "end": end})

    def point(run: Run) -> tuple[float, float]:
        return run.cost.cpu_seconds, float(100 * np.abs(speeds(run) - exact).max() / np.abs(exact).max())

    exact = speeds(fixed("bdf2", 160 if study.quick else 640))
    many, few = ((20, 80), (10, 40)) if study.quick else ((50, 150, 500), (10, 20, 40, 80))
    curves = {scheme: {steps: point(fixed(scheme, steps)) for steps in (many if scheme in FIRST_ORDER else few)}
              for scheme in FIRST_ORDER + SECOND_ORDER}
    # The frames make the steps land on the five times.
    default = run_case(study, "default", "sliding-150", {"end": end}, {"output.frames": 5})
    curves["the default: bdf2, adaptive steps"] = {default.summary["steps"]: point(default)}
    plot(curves, study.out / "schemes-accuracy.png")
    print(harness.table(["scheme", "steps", "CPU seconds", "error, %"],
                        [[name, steps, *values] for name, curve in curves.items() for steps, values in curve.items()]),
          "\n", flush=True)
    best = min(curves[scheme][many[-1]][1] for scheme in FIRST_ORDER)
    for scheme in SECOND_ORDER:
        yield Figure(f"{scheme}, {few[-1]} steps: error", curves[scheme][few[-1]][1], "%", most=0.5,
                     note=f"the paper's schemes, {many[-1]} steps: {best:.3g}% or more")


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, {"long-steps": long_steps, "ledger": midpoint_ledger, "accuracy": accuracy}))
