"""Holds the error bars of `meniscus converge` against answers that are known.

The answer should lie within twice the bar, and the bar should be at most five times the true error, or 2% of the value.
docs/validation/measures.md shows the results.
"""
import dataclasses
import math
import pathlib
import sys
from collections.abc import Iterator, Mapping, Sequence

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _capillary import bridge_force  # noqa: E402
from _common import Study, report, rounded, run_parts  # noqa: E402
from _drops import sessile_drop  # noqa: E402
from harness import Figure  # noqa: E402

EXAMPLES = harness.ROOT / "examples" / "cases"
CLASSIC = ["--set", "interface.thickness=0.02", "--set", "mesh.box.cells=[25, 100]"]
# The answers that the manual shows, by their case and quantity, and the factor to the unit that it shows them in.
SHOWN = {("bridge", "boundaries.ymin.force_y"): ("the force of the bridge, in mN", 1e3),
         ("hysing-1, t = 3", "drop_velocity_y"): ("the speed of the first bubble at t = 3, in the precise model", 1),
         ("hysing-1, classic, t = 3", "drop_velocity_y"): ("that speed in the classic model, from a coarse mesh", 1)}


@dataclasses.dataclass(frozen=True)
class Known:
    name: str
    case: str | pathlib.Path
    answers: Mapping[str, float]
    flags: Sequence[str] = ()


def hysing(name: str, case: int, end: int, circularity: float | None, centroid: float, speed: float,
           *flags: str) -> Known:
    """The figures are the finest of MooNMD in Hysing et al. (2009). The cases hold half of the bubble."""
    answers = {"drop_centroid_y": centroid, "drop_velocity_y": speed, "drop_volume": math.pi / 32}
    if circularity:
        answers["interface_area"] = math.pi / 4 / circularity
    return Known(name, EXAMPLES / f"hysing-{case}.toml", answers, ["--set", f"time.end={end}", *flags])


def known_answers(quick: bool) -> Iterator[Known]:
    yield Known("bridge", EXAMPLES / "bridge.toml", flags=["--settle"], answers={
        "boundaries.ymin.force_y": 0.07274 * bridge_force(2e-9, 0.6e-3, math.radians(50)), "drop_volume": 2e-9})
    yield hysing("hysing-1, classic, t = 1", 1, 1, 0.9702, 0.6696, 0.2409, *CLASSIC)
    if quick:
        return
    yield hysing("hysing-1, classic, t = 3", 1, 3, 0.9207, 1.0818, 0.1938, *CLASSIC)
    yield hysing("hysing-1, t = 1", 1, 1, 0.9702, 0.6696, 0.2409)
    yield hysing("hysing-1, t = 2", 1, 2, 0.9020, 0.8887, 0.1979)
    yield hysing("hysing-1, t = 3", 1, 3, 0.9207, 1.0818, 0.1938)
    yield hysing("hysing-2, t = 1", 2, 1, 0.9045, 0.6873, 0.2382)
    yield hysing("hysing-2, t = 2", 2, 2, 0.6901, 0.9154, 0.2385)
    depth = 0.782e-3 + 0.743e-3
    volume = math.pi * depth**2 * (0.782e-3 - depth / 3)
    for angle in 30, 110, 160:
        drop = sessile_drop(volume, math.radians(angle), (998 - 1.2) * 9.81 / 0.0728)
        yield Known(f"sessile water at {angle}°", "precise/sessile-water",
                    {"drop_centroid_y": drop["centroid"], "drop_volume": volume},
                    ["--settle", "--set", f"boundary.ymin.contact_angle={angle}"])
    yield Known("two layers", "precise/two-layer-channel", {"max_speed": 0.16875})
    yield Known("slow rise", "precise/capillary-rise-sticks",
                {"drop_volume": math.cos(math.radians(22)) / (0.999 * 0.3)})


def error_bars(study: Study) -> Iterator[Figure]:
    covers, widths, examples = [], [], {}
    for index, known in enumerate(known_answers(study.quick)):
        out = study.out / str(index)
        harness.measure([study.meniscus.resolve(), "converge", harness.case_file(known.case), "--out", out, "--quiet",
                         "--overwrite", "--set", "output.frames=0", *known.flags], threads=1 if study.quick else None)
        rows = {row["quantity"]: row for name in ("convergence.csv", "convergence-more.csv")
                for row in harness.read_rows(out / name)}
        for quantity, answer in known.answers.items():
            value, bar = float(rows[quantity]["value"]), float(rows[quantity]["error"])
            error, note = abs(value - answer), f"{value:.5g} ± {bar:.2g} against {answer:.5g}"
            covers.append(error / bar)
            widths.append(bar / max(5 * error, 0.02 * abs(value)))
            yield Figure(f"{known.name}, {quantity}: error over bar", covers[-1], "", most=2, note=note)
            yield Figure("the bar over its allowance", widths[-1], "", most=1)
            if (known.name, quantity) in SHOWN:
                what, unit = SHOWN[known.name, quantity]
                examples[what] = [f"{unit * value:.4f} ± {unit * bar:.4f}", f"{unit * answer:.4f}"]
    report("error-bars", ["quantity", "measured"],
           [["the number of known answers", len(covers)],
            ["the number of them that lie within their bar", sum(cover <= 1 for cover in covers)],
            ["the largest true error, in units of its bar", rounded(max(covers))],
            ["the number of bars that exceed both five times the true error and 2% of the value",
             sum(width > 1 for width in widths)]])
    report("error-bars-examples", ["example", "value and bar", "known answer"],
           [[what, *examples[what]] for what, _ in SHOWN.values() if what in examples])


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, {"error-bars": error_bars}))
