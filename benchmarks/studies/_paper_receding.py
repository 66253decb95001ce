"""The drop that recedes on a level plate, as ε shrinks."""
from collections.abc import Iterator

import harness
from _common import charts, contact, report
from _drops import settled_radius
from _paper_claims import SIMILAR, Claim, Finding, gap
from _paper_runs import RADIUS, RECEDING, Lab, Setup
from harness import Figure

POTENTIALS = ["W100", "poly2"]


def study(lab: Lab) -> Iterator[Finding]:
    thicknesses = [0.04, 0.02, 0.01] if lab.quick else [0.04, 0.02, 0.01, 0.005, 0.0025]

    def runs(scheme: str, potential: str) -> list[harness.Run]:
        return [lab.run(Setup(RECEDING, scheme, potential, thickness=eps, finest=eps / 2)) for eps in thicknesses]

    paths = {(scheme, potential): [contact(run, "xmin", "y") for run in runs(scheme, potential)]
             for scheme in ("decoupled", "bdf2") for potential in POTENTIALS}
    ends = {key: [float(path[-1]) for path in group] for key, group in paths.items()}
    starts = {potential: [float(path[0]) for path in paths["bdf2", potential]] for potential in POTENTIALS}
    rows = [[eps, *(f"{values[i]:.4f}" for values in [*starts.values(), *ends.values()])]
            for i, eps in enumerate(thicknesses)]
    if not lab.quick:
        finer = [contact(lab.run(Setup(RECEDING, "bdf2", potential, thickness=0.01, finest=0.0025)), "xmin", "y")
                 for potential in POTENTIALS]
        rows.append(["0.01, h = ε/4", *(f"{path[0]:.4f}" for path in finer), "", "",
                     *(f"{path[-1]:.4f}" for path in finer)])
    report("paper-receding", ["ε", *(f"at the start, {potential}" for potential in starts), *map(", ".join, ends)],
           rows)
    with charts(lab.out / "paper-receding.png", 1) as (axes,):
        for (key, values), style in zip(ends.items(), ["kx--", "C2x--", "ko-", "C2o-"]):
            axes.semilogx(thicknesses, values, style, label=", ".join(key))
        axes.minorticks_off()
        axes.set_xticks(thicknesses, map(str, thicknesses))
        axes.set(xlabel="ε", ylabel="half of the wetted length at the end")

    # The box, of area ½, holds a quarter of a disc.
    error = max(gap(RADIUS - start, RADIUS - settled_radius(RADIUS, eps, area=2))
                for eps, start in zip(thicknesses, starts["poly2"]))
    yield Figure("The radius that relaxing takes from poly2, off Gibbs–Thomson", 100 * error, "%", most=15)

    def last_changes(scheme: str) -> list[float]:
        return [ends[scheme, potential][-1] - ends[scheme, potential][-2] for potential in POTENTIALS]

    stiff, poly = (ends["decoupled", potential] for potential in POTENTIALS)
    changes, converged = last_changes("decoupled"), last_changes("bdf2")
    yield Claim("Convergence in ε is very slow, and the limit is not reached",
                f"the last halving moves y_p by {changes[0]:.4f} and {changes[1]:.4f}; with bdf2 by {converged[0]:.4f} "
                f"and {converged[1]:.4f}",
                all(abs(change) > abs(values[-2] - values[-3]) / 2 for change, values in zip(changes, (stiff, poly))))
    yield Claim("For small ε the potentials are very similar",
                f"{gap(poly[-1], stiff[-1]):.1%} apart at ε = {thicknesses[-1]}", gap(poly[-1], stiff[-1]) <= SIMILAR)
    drifts = [abs(values[0] - values[-1]) for values in (stiff, poly)]
    yield Claim("For large ε, W100 leaves the limit slightly faster than poly2",
                f"y_p changes by {drifts[0]:.3f} with W100, {drifts[1]:.3f} with poly2", drifts[0] > drifts[1],
                "relaxing shrinks the drop of poly2 before the run, in proportion to ε")
