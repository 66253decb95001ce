"""The three studies of the sliding drop: its walls, its dissipation, and smaller steps."""
import math
from collections.abc import Iterator
from typing import NamedTuple

import harness
import numpy as np
from _common import Array, charts, column, deviation, report
from _paper_claims import FAR, SAME, SIMILAR, Claim, Finding, gap
from _paper_runs import SLIDING, Lab, Setup
from harness import Figure

Variant = tuple[str, str]  # a scheme and a potential

COUPLED, DECOUPLED, LINEAR = ((scheme, "W100") for scheme in ("coupled", "decoupled", "linear"))
SOFT, POLY = ("linear", "W10"), ("decoupled", "poly2")
STYLES = {COUPLED: "k-", DECOUPLED: "C1--", LINEAR: "C0-", SOFT: "C0--", POLY: "C2-"}
HEADER = ["y_c", "v_s", "c", "advancing y_p", "receding y_p", "advancing θ_d", "receding θ_d"]
UNEXPLAINED = "the cause is not known; the paper's words describe the runs at 150° better than those at 5°"


class Slide(NamedTuple):
    """The drop at one time. At 5° its rear may reach the end of the box, and is nan from then on."""
    centroid: float
    speed: float
    stretching: float
    front: float
    rear: float
    advancing: float
    receding: float

    @property
    def wetted_length(self) -> float:
        return self.rear - self.front

    def cells(self) -> list[str]:
        digits = 4, 4, 4, 4, 4, 1, 1
        return ["–" if math.isnan(value) else f"{value:.{count}f}" for value, count in zip(self, digits)]


def slides(run: harness.Run) -> list[Slide]:
    """At each step. The drop slides towards lower y."""
    contacts: dict[float, list[tuple[float, float]]] = {}
    for row in harness.read_rows(run.folder / "contacts.csv"):
        contacts.setdefault(float(row["step"]), []).append((float(row["y"]), float(row["angle"])))
    result = []
    columns = (run.history[name] for name in ("step", "centroid_y", "velocity_y", "stretching"))
    for step, centroid, velocity, stretching in zip(*columns):
        front, advancing = min(contacts[step])
        rear, receding = max(contacts[step]) if len(contacts[step]) > 1 else (math.nan, math.nan)
        result.append(Slide(centroid, -velocity, stretching, front, rear, advancing, receding))
    return result


def halfway(run: harness.Run) -> Slide:
    """In the middle of the run, every drop still has its rear."""
    return slides(run)[int(run.summary["steps"]) // 2]


def distance(one: Slide, other: Slide) -> float:
    return float(np.nanmax(list(map(gap, one, other))))


def variants(lab: Lab, angle: int) -> dict[Variant, harness.Run]:
    return {variant: lab.run(Setup(SLIDING[angle], *variant)) for variant in STYLES}


def rise_time(run: harness.Run) -> float:
    """When the drop first has 90% of its largest speed."""
    speed = -column(run, "velocity_y")
    return float(column(run, "t")[np.argmax(speed >= 0.9 * speed.max())])


def arrival(run: harness.Run) -> str:
    """When the rear contact point reaches the end of the box."""
    return next((f"{time:.2f}" for time, now in zip(run.history["t"], slides(run)) if math.isnan(now.rear)), "never")


def percentages(values: list[float], digits: int = 0) -> str:
    return ", ".join(f"{value:.{digits}%}" for value in values)


def draw_walls(lab: Lab, runs: dict[int, dict[Variant, harness.Run]]) -> None:
    with charts(lab.out / "paper-sliding.png", 4) as (*speeds, angles):
        for axes, (angle, group) in zip(speeds, runs.items()):
            for variant, run in group.items():
                axes.plot(column(run, "t"), -column(run, "velocity_y"), STYLES[variant], label=", ".join(variant))
            axes.set(title=f"θ = {angle}°", xlabel="t", ylabel="sliding speed")
        for variant, run in runs[5].items():
            angles.plot(column(run, "t"), [now.advancing for now in slides(run)], STYLES[variant],
                        label=", ".join(variant))
        angles.set(title="θ = 5°", xlabel="t", ylabel="advancing angle, degrees")


def walls(lab: Lab) -> Iterator[Finding]:
    runs = {angle: variants(lab, angle) for angle in SLIDING}
    found = {variant: {angle: slides(runs[angle][variant])[-1] for angle in SLIDING} for variant in STYLES}
    lab.table("sliding", ["θ", "scheme, potential", *HEADER],
              [[f"{angle}°", ", ".join(variant), *found[variant][angle].cells()]
               for angle in SLIDING for variant in STYLES])
    report("paper-sliding", ["scheme, potential", "advancing angle at 150°", "receding angle at 150°",
                             "time at which the rear leaves the wall of 5°"],
           [[", ".join(variant), f"{found[variant][150].advancing:.1f}°", f"{found[variant][150].receding:.1f}°",
             arrival(runs[5][variant])] for variant in (COUPLED, DECOUPLED, POLY)])
    draw_walls(lab, runs)
    coupled, decoupled, linear, soft, poly = (found[variant] for variant in (COUPLED, DECOUPLED, LINEAR, SOFT, POLY))

    middle = {angle: halfway(runs[angle][COUPLED]) for angle in (5, 150)}
    growth = {angle: middle[angle].wetted_length / slides(runs[angle][COUPLED])[0].wetted_length for angle in middle}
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
    angles = np.array([(now.advancing, now.receding) for now in slides(runs[90][COUPLED])])
    yield Claim("With r = 0 the angles stay near 90°", f"{angles.min():.1f}° to {angles.max():.1f}°",
                np.abs(angles / 90 - 1).max() <= SIMILAR)
    yield Claim("With r = 0.35 the advancing and receding angles differ clearly",
                "at t = 1, " + "; ".join(f"{now.advancing:.0f}° and {now.receding:.0f}°" for now in middle.values()),
                all(now.advancing > (1 + SIMILAR) * now.receding for now in middle.values()))
    gaps = [gap(poly[angle].speed, decoupled[angle].speed) for angle in SLIDING]
    yield Claim("poly2 differs noticeably from W100", f"v_s by {percentages(gaps)}", min(gaps) > SIMILAR)
    yield Claim("It does so most of all at 5°", f"most at {list(SLIDING)[np.argmax(gaps)]}°", gaps[0] == max(gaps),
                UNEXPLAINED)
    times = [rise_time(runs[5][variant]) for variant in (POLY, DECOUPLED)]
    yield Claim("At 5° poly2 slides more slowly, and reaches its speed later",
                f"v_s {poly[5].speed:.3f} against {decoupled[5].speed:.3f}; 90% of the peak at t = {times[0]:.2f} "
                f"against {times[1]:.2f}", poly[5].speed < decoupled[5].speed and times[0] > times[1])
    front = poly[5].advancing - decoupled[5].advancing
    rear = halfway(runs[5][POLY]).receding - halfway(runs[5][DECOUPLED]).receding
    yield Claim("At 5° both angles of poly2 are lower, the advancing one by around 12°",
                f"advancing {front:+.1f}°, receding {rear:+.1f}° (at t = 1)", gap(front, -12) <= FAR and rear < 0,
                UNEXPLAINED)


def ledger(run: harness.Run) -> tuple[Array, Array]:
    """Δp and Δn of each step."""
    return column(run, "physical_dissipation")[1:], column(run, "numerical_dissipation")[1:]


HALVED = ("decoupled", "W100, τ/2")


def draw_dissipation(lab: Lab, runs: dict[Variant, harness.Run]) -> None:
    with charts(lab.out / "paper-dissipation.png", 2) as (left, right):
        for variant, style in (STYLES | {HALVED: "C1:"}).items():
            times, (physical, numerical) = column(runs[variant], "t"), ledger(runs[variant])
            left.plot(times[1:], physical / np.diff(times), style, label=", ".join(variant))
            right.plot(times[1:], numerical / (numerical + physical), style)
        left.set(xlabel="t", ylabel="Δp / τ")
        right.set(xlabel="t", ylabel="Δn / (Δn + Δp)", ylim=(0, 1))
        right.axhline(0.25, color="grey", linewidth=0.7, label="the paper's 25% and 12%")
        right.axhline(0.12, color="grey", linewidth=0.7)


def dissipation(lab: Lab) -> Iterator[Finding]:
    runs = variants(lab, 150) | {HALVED: lab.run(Setup(SLIDING[150], *DECOUPLED, step=0.0005))}
    draw_dissipation(lab, runs)
    physical, numerical = ({variant: sum(run.history[name]) for variant, run in runs.items()}
                           for name in ("physical_dissipation", "numerical_dissipation"))
    share = {variant: numerical[variant] / (numerical[variant] + physical[variant]) for variant in runs}
    lab.table("dissipation", ["scheme, potential", "Σ Δp", "Σ Δn", "share of Δn"],
              [[", ".join(variant), physical[variant], numerical[variant], f"{share[variant]:.1%}"]
               for variant in runs])

    order = math.log2(numerical[DECOUPLED] / physical[DECOUPLED] / (numerical[HALVED] / physical[HALVED]))
    yield Figure("Order of Δn / Δp in τ", order, "", least=0.7, most=1.3)
    least = min(ledger(run)[1].min() for run in runs.values())
    yield Claim("Δn is positive at all times", f"at least {least:.1e}", least > 0)
    gaps = {variant: gap(physical[variant], physical[COUPLED]) for variant in runs}
    yield Claim("Δp of the three nonlinear runs is close",
                f"decoupled is {gaps[DECOUPLED]:.1%} from coupled, poly2 {gaps[POLY]:.1%}",
                max(gaps[DECOUPLED], gaps[POLY]) <= SIMILAR, "the drop of poly2 slides more slowly than that of W100")
    yield Claim("Δp of the linear scheme is strongly reduced",
                f"by {gaps[LINEAR]:.0%} with W100, {gaps[SOFT]:.0%} with W10",
                max(physical[LINEAR], physical[SOFT]) <= (1 - FAR) * physical[COUPLED])
    yield Claim("Δn is around 25% of all dissipation", f"{share[DECOUPLED]:.1%}", gap(share[DECOUPLED], 0.25) <= FAR)
    yield Claim("With half the step it is around 12%", f"{share[HALVED]:.1%}", gap(share[HALVED], 0.12) <= FAR)


STEPS = {COUPLED: [0.008, 0.001], DECOUPLED: [0.008, 0.001, 0.0005], LINEAR: [0.001, 0.0005],
         ("coupled", "poly2"): [0.008], POLY: [0.008, 0.001]}


def steps(lab: Lab) -> Iterator[Finding]:
    found = {variant: {step: slides(lab.run(Setup(SLIDING[150], *variant, step)))[-1] for step in taus}
             for variant, taus in STEPS.items()}
    limit = {potential: slides(lab.run(Setup(SLIDING[150], "bdf2", potential)))[-1]
             for potential in ("W100", "poly2")}
    rows = [[", ".join(variant), step, *found[variant][step].cells()] for variant in STEPS for step in STEPS[variant]]
    rows += [[f"bdf2, {potential}", "adaptive", *values.cells()] for potential, values in limit.items()]
    lab.table("steps", ["scheme, potential", "τ", *HEADER], rows)
    with charts(lab.out / "paper-steps.png", 1) as (axes,):
        for (variant, taus), style in zip(STEPS.items(), ["ko-", "C1x--", "C0o-", "C2o-", "C3x--"]):
            axes.semilogx(taus, [found[variant][step].speed for step in taus], style, label=", ".join(variant))
        for (potential, values), colour in zip(limit.items(), ["k", "C2"]):
            axes.axhline(values.speed, color=colour, linestyle=":", label=f"bdf2, {potential}")
        axes.minorticks_off()
        axes.set_xticks(STEPS[DECOUPLED], map(str, STEPS[DECOUPLED]))
        axes.set(xlabel="τ", ylabel="sliding speed at the end")

    report("paper-steps", ["scheme, potential", "τ", "final sliding speed", "limit of short steps", "difference"],
           [[", ".join(variant), step, found[variant][step].speed, limit["W100"].speed,
             deviation(found[variant][step].speed, limit["W100"].speed)]
            for variant in (COUPLED, DECOUPLED) for step in STEPS[variant]])

    errors = [gap(found[DECOUPLED][step].speed, limit["W100"].speed) for step in (0.001, 0.0005)]
    yield Figure("Order at which decoupled tends to bdf2", math.log2(errors[0] / errors[1]), "", least=0.7, most=1.3)
    long, short = (distance(found[DECOUPLED][step], found[COUPLED][step]) for step in (0.008, 0.001))
    yield Claim("For small τ, coupled and decoupled converge to the same values",
                f"{long:.1%} apart at τ = 0.008, {short:.1%} at 0.001", short < min(long, SAME))
    apart = distance(limit["poly2"], limit["W100"])
    yield Claim("The potentials still differ at small τ", f"by {apart:.1%} with bdf2", apart > SIMILAR)
    before, after = (gap(values.speed, limit["W100"].speed) for values in found[LINEAR].values())
    yield Claim("Linear W100 stays far off, though smaller steps help",
                f"v_s is off by {before:.0%} at τ = 0.001, {after:.0%} at 0.0005", before > after >= FAR)
