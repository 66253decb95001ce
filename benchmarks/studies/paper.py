"""Runs the five studies of Bonart, Kahle and Repke (arXiv:1809.06689), and holds them against the paper's claims.

docs/validation/paper.md describes the runs. The claims and the checks against theory both enter the exit status.
The runs of --quick are too small for most claims, which are then not judged.
"""
import pathlib
import sys
from collections.abc import Callable, Iterator

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import _paper_bubble  # noqa: E402
import _paper_receding  # noqa: E402
import _paper_sliding  # noqa: E402
import harness  # noqa: E402
from _common import report  # noqa: E402
from _paper_claims import Claim, Finding  # noqa: E402
from _paper_runs import Lab  # noqa: E402
from harness import Figure  # noqa: E402

STUDIES: dict[str, Callable[[Lab], Iterator[Finding]]] = {
    "bubble": _paper_bubble.study, "sliding": _paper_sliding.walls, "dissipation": _paper_sliding.dissipation,
    "steps": _paper_sliding.steps, "receding": _paper_receding.study}


def invariants(runs: list[harness.Run]) -> Iterator[Figure]:
    drift = max(np.ptp(run.history["phase_integral"]) / run.history["drop_volume"][0] for run in runs)
    yield Figure("Drift of ∫φ, over the drop's volume", drift, "", most=1e-9)
    if remainders := [run.lowest_remainder for run in runs if run.summary["energy_inequality"]["guaranteed"]]:
        yield Figure("Least Δn over the largest Δp, where Δn ≥ 0 is a theorem", min(remainders), "", least=-1e-5)


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("study", nargs="?", choices=STUDIES, help="by default, all of them")
    options = parser.parse_args()
    lab = Lab(options.meniscus, options.out, options.quick)
    checks, counts = [], {}
    for name in [options.study] if options.study else STUDIES:
        found = list(STUDIES[name](lab))
        claims = [claim for claim in found if isinstance(claim, Claim)]
        report(f"paper-{name}-claims", ["the paper says", "these runs give", "they agree"],
               [[claim.text, claim.found, "yes" if claim.holds else "**no**"] for claim in claims])
        counts[f"`{name}`"] = len(claims), sum(claim.holds for claim in claims)
        checks += [check for check in found if isinstance(check, Figure)]
        checks += [claim.figure for claim in claims if claim.shows_if_quick or not lab.quick]
    if not options.study:
        seconds = sum(run.cost.cpu_seconds for run in lab.runs.values())
        made, held = map(sum, zip(*counts.values()))
        counts[f"all five, which take {seconds:,.0f} CPU seconds"] = made, held
        report("paper-summary", ["study", "claims", "claims that these runs bear out"],
               [[name, *pair] for name, pair in counts.items()])
    return harness.conclude([*checks, *invariants(list(lab.runs.values()))])


if __name__ == "__main__":
    sys.exit(main())
