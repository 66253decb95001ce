"""The rising bubble: case 2 of Hysing et al., to t = 2."""
import math
from collections.abc import Iterator
from typing import NamedTuple

import harness
from _common import column, deviation, report
from _paper_claims import FAR, SAME, SIMILAR, Claim, Finding, gap
from _paper_runs import BUBBLE, RADIUS, Lab, Setup
from harness import Figure


class Rise(NamedTuple):
    centroid: float
    speed: float
    stretching: float


# As the paper's table quotes them.
SHARP = Rise(0.9154, 0.2502, 0.6901)
DIFFUSE = Rise(0.8994, 0.2503, 0.6684)

COUPLED, DECOUPLED, LINEAR = (Setup(BUBBLE, scheme) for scheme in ("coupled", "decoupled", "linear"))
SOFT = Setup(BUBBLE, "linear", "W10")
POLY, POLY_LINEAR = (Setup(BUBBLE, scheme, "poly2") for scheme in ("decoupled", "linear"))
LONG = [Setup(BUBBLE, scheme, step=0.008) for scheme in ("coupled", "decoupled")]
CONVERGED = [Setup(BUBBLE, "bdf2", potential) for potential in ("W100", "poly2")]
FINE = [Setup(BUBBLE, "bdf2", potential, finest=0.00625) for potential in ("W100", "poly2")]
SETUPS = [COUPLED, DECOUPLED, LINEAR, SOFT, POLY, POLY_LINEAR, *LONG, *CONVERGED, *FINE]
DISSOLVED = "relaxing dissolves a part of the bubble of poly2, and the weight (1 + φ)/2 then counts the liquid too"
SPLITTING = "the decoupled scheme has an error of first order in τ that the coupled one lacks"


def rise(run: harness.Run) -> Rise:
    return Rise(run.history["centroid_y"][-1], max(run.history["velocity_y"]), min(run.history["stretching"]))


def distance(one: Rise, other: Rise) -> float:
    return max(map(gap, one, other))


def first_acceleration(lab: Lab) -> Figure:
    """The side walls mirror the bubble into a row of doublets at distance 1, which raises its added mass."""
    run, images = lab.run(COUPLED), (math.pi * RADIUS)**2 / 3
    exact = 0.98 * (1000 - 1) / (1 + 1000 * (1 + images) / (1 - images))
    found = run.history["velocity_y"][1] / run.history["t"][1]
    return Figure("The bubble's first acceleration, off that of potential flow", 100 * gap(found, exact), "%", most=10)


def study(lab: Lab) -> Iterator[Finding]:
    runs = {setup: lab.run(setup) for setup in SETUPS}
    found = {setup: rise(run) for setup, run in runs.items()}
    rows: list[list[object]] = [
        [setup.label, setup.step_label, setup.finest or 0.0125, *(f"{value:.4f}" for value in found[setup]),
         f"{column(run, 't')[column(run, 'velocity_y').argmax()]:.2f}",
         f"{max(run.history['drop_velocity_y']):.4f}", f"{run.iterations('newton'):.1f}",
         f"{run.iterations('phase'):.0f} + {run.iterations('flow'):.0f}", f"{run.cost.cpu_seconds:.0f}"]
        for setup, run in runs.items()]
    rows += [["Hysing et al., sharp", "", "", *SHARP, 0.73, "", "", "", ""],
             ["Aland and Voigt, ε = 0.02", 0.004, "", *DIFFUSE, "0.80", "", "", "", ""]]
    report("paper-bubble", ["scheme, potential", "τ", "h", "y_c", "v_max", "c_min", "time of v_max", "v_max of φ > 0",
                            "Newton iterations", "Krylov iterations", "CPU seconds"], rows)
    report("paper-bubble-errors", ["scheme, potential", "h", "y_c", "v_max", "c_min", "v_max of φ > 0",
                                   "area after relaxing"],
           [[setup.label, setup.finest or 0.0125, *map(deviation, found[setup], SHARP),
             deviation(max(runs[setup].history["drop_velocity_y"]), SHARP.speed),
             deviation(runs[setup].history["drop_volume"][0], math.pi * RADIUS**2 / 2)]
            for setup in (COUPLED, DECOUPLED, *FINE)])
    yield first_acceleration(lab)

    error = {setup: distance(values, SHARP) for setup, values in found.items()}
    nonlinear, linear = (max(error[setup] for setup in group)
                         for group in ([COUPLED, DECOUPLED, POLY], [SOFT, POLY_LINEAR]))
    yield Claim("At τ = 0.001 the schemes are very similar to the sharp solution (linear W100 aside)",
                f"off by up to {nonlinear:.1%}, the linear ones {linear:.1%}", max(nonlinear, linear) <= SIMILAR,
                DISSOLVED)
    apart = distance(found[DECOUPLED], found[COUPLED])
    yield Claim("Decoupling has a very small effect", f"{apart:.1%} from the coupled scheme", apart <= SAME, SPLITTING)
    yield Claim("At τ = 0.008 the coupled scheme is better",
                f"off by {error[LONG[0]]:.1%}, decoupled {error[LONG[1]]:.1%}", error[LONG[0]] < error[LONG[1]])
    apart = distance(found[LONG[1]], found[LONG[0]])
    yield Claim("Decoupling is negligible even for longer steps", f"{apart:.1%} at τ = 0.008", apart <= SAME,
                SPLITTING)
    yield Claim("Linear W100 hinders the rise, and W10 is much better",
                f"off by {error[LINEAR]:.1%} and {error[SOFT]:.1%}",
                found[LINEAR].centroid < found[DECOUPLED].centroid and error[SOFT] < (1 - FAR) * error[LINEAR])
    yield Claim("W100 is slightly better than poly2, except in the linear scheme",
                f"off by {error[DECOUPLED]:.1%} and {error[POLY]:.1%}; linear {error[LINEAR]:.1%} and "
                f"{error[POLY_LINEAR]:.1%}", error[DECOUPLED] < error[POLY] and error[LINEAR] > error[POLY_LINEAR])
    apart = distance(found[FINE[1]], found[FINE[0]])
    yield Claim("For small τ and h the potentials give similar values", f"{apart:.1%} apart", apart <= SIMILAR,
                DISSOLVED)

    seconds = {setup: run.cost.cpu_seconds for setup, run in runs.items()}
    ratio = seconds[DECOUPLED] / seconds[POLY]
    yield Claim("The potential hardly changes the cost", f"W100 takes {ratio:.1f} times as long", gap(ratio, 1) <= FAR)
    gains = [seconds[COUPLED] / seconds[setup] for setup in (DECOUPLED, LINEAR)]
    yield Claim("Decoupled and linear are around 1.4 and 2.0 times as fast as coupled",
                f"{gains[0]:.1f} and {gains[1]:.1f}", max(gap(gains[0], 1.4), gap(gains[1], 2)) <= FAR)
    counts = [runs[setup].iterations("newton") for setup in (COUPLED, DECOUPLED, POLY, *LONG)]
    yield Claim("A step takes 2 to 3 Newton iterations", f"{min(counts):.1f} to {max(counts):.1f}",
                2 <= min(counts) and max(counts) <= 3,
                "it takes fewer, since Newton's method starts from an extrapolated guess")
