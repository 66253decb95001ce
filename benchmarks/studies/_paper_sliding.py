"""The three studies of the sliding drop: its walls, its dissipation, and smaller steps."""
import math
from collections.abc import Iterator
from typing import NamedTuple

import harness
import numpy as np
from _common import Array, charts, column
from _paper_claims import FAR, SAME, SIMILAR, Claim, Finding, gap
from _paper_runs import SLIDING, Lab, Setup
from harness import Figure

VARIANTS = [("coupled", "W100"), ("decoupled", "W100"), ("linear", "W100"), ("linear", "W10"), ("decoupled", "poly2")]
STYLES = ["k-", "C1--", "C0-", "C0--", "C2-"]
HEADER = ["y_c", "v_s", "c", "advancing y_p", "receding y_p", "advancing θ_d", "receding θ_d"]


class Slide(NamedTuple):
    centroid: float
    speed: float
    stretching: float
    front: float
    rear: float
    advancing: float
    receding: float

    def cells(self) -> list[str]:
        return ["–" if math.isnan(value) else f"{value:.{4 if i < 5 else 1}f}" for i, value in enumerate(self)]


def contacts(run: harness.Run) -> Array:
    """For each step, the positions of the front and the rear contact point, and then their angles.

    At 5° the rear one may reach the end of the box. It is nan from then on.
    """
    steps: dict[str, list[tuple[float, float]]] = {}
    for row in harness.read_rows(run.folder / "contacts.csv"):
        steps.setdefault(row["step"], []).append((float(row["y"]), float(row["angle"])))
    pairs = [[min(points), max(points) if len(points) > 1 else (math.nan, math.nan)] for points in steps.values()]
    return np.array([np.transpose(pair).ravel() for pair in pairs])


def halfway(run: harness.Run) -> Array:
    """The contact points and angles in the middle of the run, when every drop still has both."""
    return np.array(contacts(run)[run.summary["steps"] // 2])


def slide(run: harness.Run) -> Slide:
    """At the end of the run."""
    return Slide(run.history["centroid_y"][-1], -run.history["velocity_y"][-1], run.history["stretching"][-1],
                 *contacts(run)[-1])


def distance(one: Slide, other: Slide) -> float:
    return float(np.nanmax(list(map(gap, one, other))))


def variants(lab: Lab, angle: int) -> list[harness.Run]:
    return [lab.run(Setup(SLIDING[angle], *variant)) for variant in VARIANTS]


def rise_time(run: harness.Run) -> float:
    """When the drop first has 90% of its largest speed."""
    speed = -column(run, "velocity_y")
    return float(column(run, "t")[np.argmax(speed >= 0.9 * speed.max())])


def percentages(values: list[float], digits: int = 0) -> str:
    return ", ".join(f"{value:.{digits}%}" for value in values)


def walls(lab: Lab) -> Iterator[Finding]:
    runs = {angle: variants(lab, angle) for angle in SLIDING}
    found = {angle: [slide(run) for run in group] for angle, group in runs.items()}
    lab.table("sliding", ["θ", "scheme, potential", *HEADER],
              [[f"{angle}°", ", ".join(variant), *values.cells()]
               for angle in SLIDING for variant, values in zip(VARIANTS, found[angle])])
    with charts(lab.out / "paper-sliding.png", 4) as row:
        for axes, (angle, group) in zip(row, runs.items()):
            for variant, style, run in zip(VARIANTS, STYLES, group):
                axes.plot(column(run, "t"), -column(run, "velocity_y"), style, label=", ".join(variant))
            axes.set(title=f"θ = {angle}°", xlabel="t", ylabel="sliding speed")
        for variant, style, run in zip(VARIANTS, STYLES, runs[5]):
            row[3].plot(column(run, "t"), contacts(run)[:, 2], style, label=", ".join(variant))
        row[3].set(title="θ = 5°", xlabel="t", ylabel="advancing angle, degrees")
    coupled, decoupled, linear, soft, poly = ({angle: found[angle][i] for angle in SLIDING} for i in range(5))

    middle = {angle: halfway(runs[angle][0]) for angle in (5, 150)}
    growth = {angle: float(np.ptp(middle[angle][:2]) / np.ptp(contacts(runs[angle][0])[0, :2])) for angle in middle}
    yield Figure("Wetted length at 5°, over its first value", growth[5], "", least=1.05)
    yield Figure("Wetted length at 150°, over its first value", growth[150], "", most=0.95)
    yield Claim("The drop slides, spreads at 5° and contracts at 150°",
                f"by t = 1 the wetted length changes by {growth[5] - 1:+.0%} and {growth[150] - 1:+.0%}",
                growth[5] > 1 > growth[150] and all(values.speed > 0 for values in coupled.values()))
    gaps = [distance(decoupled[angle], coupled[angle]) for angle in SLIDING]
    yield Claim("Coupled and decoupled are virtually the same", f"{percentages(gaps, 1)} at 5°, 90°, 150°",
                max(gaps) <= SAME)
    stiff, softer = ([1 - values[angle].speed / coupled[angle].speed for angle in SLIDING] for values in (linear, soft))
    yield Claim("Linear W100 is greatly slowed, and W10 less so",
                f"v_s is lower by {percentages(stiff)}, and by {percentages(softer)}",
                all(one >= FAR and one > other for one, other in zip(stiff, softer)))
    angles = contacts(runs[90][0])[:, 2:]
    yield Claim("With r = 0 the angles stay near 90°", f"{angles.min():.1f}° to {angles.max():.1f}°",
                np.abs(angles / 90 - 1).max() <= SIMILAR)
    yield Claim("With r = 0.35 the advancing and receding angles differ clearly",
                "at t = 1, " + "; ".join(f"{values[2]:.0f}° and {values[3]:.0f}°" for values in middle.values()),
                all(values[2] > (1 + SIMILAR) * values[3] for values in middle.values()))
    gaps = [gap(poly[angle].speed, decoupled[angle].speed) for angle in SLIDING]
    yield Claim("poly2 differs noticeably from W100", f"v_s by {percentages(gaps)}", min(gaps) > SIMILAR)
    yield Claim("It does so most of all at 5°", "as above", gaps[0] == max(gaps))
    times = [rise_time(runs[5][i]) for i in (4, 1)]
    yield Claim("At 5° poly2 slides more slowly, and reaches its speed later",
                f"v_s {poly[5].speed:.3f} against {decoupled[5].speed:.3f}; 90% of the peak at t = {times[0]:.2f} "
                f"against {times[1]:.2f}", poly[5].speed < decoupled[5].speed and times[0] > times[1])
    front, rear = poly[5].advancing - decoupled[5].advancing, halfway(runs[5][4])[3] - halfway(runs[5][1])[3]
    yield Claim("At 5° both angles of poly2 are lower, the advancing one by around 12°",
                f"advancing {front:+.1f}°, receding {rear:+.1f}° (at t = 1)", gap(front, -12) <= FAR and rear < 0)


def ledger(run: harness.Run) -> tuple[Array, Array]:
    """Δp and Δn of each step."""
    return column(run, "physical_dissipation")[1:], column(run, "numerical_dissipation")[1:]


def dissipation(lab: Lab) -> Iterator[Finding]:
    runs = [*variants(lab, 150), lab.run(Setup(SLIDING[150], "decoupled", step=0.0005))]
    labels = [*map(", ".join, VARIANTS), "decoupled, W100, τ/2"]
    with charts(lab.out / "paper-dissipation.png", 2) as (left, right):
        for label, style, run in zip(labels, [*STYLES, "C1:"], runs):
            times, (physical, numerical) = column(run, "t"), ledger(run)
            left.plot(times[1:], physical / np.diff(times), style, label=label)
            right.plot(times[1:], numerical / (numerical + physical), style)
        left.set(xlabel="t", ylabel="Δp / τ")
        right.set(xlabel="t", ylabel="Δn / (Δn + Δp)", ylim=(0, 1))
        right.axhline(0.25, color="grey", linewidth=0.7, label="the paper's 25% and 12%")
        right.axhline(0.12, color="grey", linewidth=0.7)
    physical, numerical = np.array([[part.sum() for part in ledger(run)] for run in runs]).T
    share = numerical / (numerical + physical)
    lab.table("dissipation", ["scheme, potential", "Σ Δp", "Σ Δn", "share of Δn"],
              [[label, physical[i], numerical[i], f"{share[i]:.1%}"] for i, label in enumerate(labels)])

    order = math.log2(numerical[1] / physical[1] / (numerical[5] / physical[5]))
    yield Figure("Order of Δn / Δp in τ", order, "", least=0.7, most=1.3)
    least = min(ledger(run)[1].min() for run in runs)
    yield Claim("Δn is positive at all times", f"at least {least:.1e}", least > 0)
    gaps = [gap(physical[i], physical[0]) for i in range(1, 5)]
    yield Claim("Δp of the three nonlinear runs is close",
                f"decoupled is {gaps[0]:.1%} from coupled, poly2 {gaps[3]:.1%}", max(gaps[0], gaps[3]) <= SIMILAR)
    yield Claim("Δp of the linear scheme is strongly reduced", f"by {gaps[1]:.0%} with W100, {gaps[2]:.0%} with W10",
                max(physical[2:4]) <= (1 - FAR) * physical[0])
    yield Claim("Δn is around 25% of all dissipation", f"{share[1]:.1%}", gap(share[1], 0.25) <= FAR)
    yield Claim("With half the step it is around 12%", f"{share[5]:.1%}", gap(share[5], 0.12) <= FAR)


STEPS = {("coupled", "W100"): [0.008, 0.001], ("decoupled", "W100"): [0.008, 0.001, 0.0005],
         ("linear", "W100"): [0.001, 0.0005], ("coupled", "poly2"): [0.008], ("decoupled", "poly2"): [0.008, 0.001]}


def steps(lab: Lab) -> Iterator[Finding]:
    found = {variant: {step: slide(lab.run(Setup(SLIDING[150], *variant, step))) for step in taus}
             for variant, taus in STEPS.items()}
    limit = {potential: slide(lab.run(Setup(SLIDING[150], "bdf2", potential))) for potential in ("W100", "poly2")}
    rows = [[", ".join(variant), step, *found[variant][step].cells()] for variant in STEPS for step in STEPS[variant]]
    rows += [[f"bdf2, {potential}", "adaptive", *values.cells()] for potential, values in limit.items()]
    lab.table("steps", ["scheme, potential", "τ", *HEADER], rows)
    with charts(lab.out / "paper-steps.png", 1) as (axes,):
        for (variant, taus), style in zip(STEPS.items(), ["ko-", "C1x--", "C0o-", "C2o-", "C3x--"]):
            axes.semilogx(taus, [found[variant][step].speed for step in taus], style, label=", ".join(variant))
        for (potential, values), colour in zip(limit.items(), ["k", "C2"]):
            axes.axhline(values.speed, color=colour, linestyle=":", label=f"bdf2, {potential}")
        axes.minorticks_off()
        axes.set_xticks(STEPS["decoupled", "W100"], map(str, STEPS["decoupled", "W100"]))
        axes.set(xlabel="τ", ylabel="sliding speed at the end")

    errors = [gap(found["decoupled", "W100"][step].speed, limit["W100"].speed) for step in (0.001, 0.0005)]
    yield Figure("Order at which decoupled tends to bdf2", math.log2(errors[0] / errors[1]), "", least=0.7, most=1.3)
    long, short = (distance(found["decoupled", "W100"][step], found["coupled", "W100"][step])
                   for step in (0.008, 0.001))
    yield Claim("For small τ, coupled and decoupled converge to the same values",
                f"{long:.1%} apart at τ = 0.008, {short:.1%} at 0.001", short < min(long, SAME))
    apart = distance(limit["poly2"], limit["W100"])
    yield Claim("The potentials still differ at small τ", f"by {apart:.1%} with bdf2", apart > SIMILAR)
    before, after = (gap(values.speed, limit["W100"].speed) for values in found["linear", "W100"].values())
    yield Claim("Linear W100 stays far off, though smaller steps help",
                f"v_s is off by {before:.0%} at τ = 0.001, {after:.0%} at 0.0005", before > after >= FAR)
