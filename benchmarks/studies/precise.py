"""Holds the precise model against exact results, on real fluids and on the cases that the classic model gets wrong.

docs/validation/precise.md describes the parts. With --quick, most runs stop after two steps and are not judged.
"""
import collections
import dataclasses
import math
import pathlib
import sys
from collections.abc import Callable, Iterator, Mapping

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
import references  # noqa: E402
from _cases import adaptive_box  # noqa: E402
from _common import (Array, Study, add_peer_step, column, contact, deviation, difference, effort,  # noqa: E402
                     percent, report, rounded, seconds, volume_change)
from _frames import sampled  # noqa: E402
from _spread import PAIRS, spread  # noqa: E402
from _wave import Wave, fitted_mode  # noqa: E402
from harness import Figure  # noqa: E402

SEED, MORE_SEEDS = 3, (11, 12)
CREATES_ENERGY = "the default steps of bdf2 are too long where viscosity governs a line on a wall without slip"


@dataclasses.dataclass(frozen=True)
class Bench:
    study: Study
    data: pathlib.Path | None
    seed: int
    steps: int | None  # after which each run is cut short
    rows: list[list[str]] = dataclasses.field(default_factory=list)  # of the manual's table
    listed: set[pathlib.Path] = dataclasses.field(default_factory=set)  # the runs that have a row

    def run(self, case: str, settings: Mapping[str, object] = {}, variant: str = "") -> harness.Run:
        return harness.run(self.study.meniscus, f"precise/{case}", self.study.out / (case + variant), settings,
                           steps=self.steps)

    def add(self, run: harness.Run, what: str, value: str, known: str, error: str) -> None:
        """The first row of a run names it by its folder, and gives its time."""
        name, time = ("", "") if run.folder in self.listed else (f"`{run.folder.name}`", seconds(run))
        self.listed.add(run.folder)
        self.rows.append([name, what, value, known, error, time])

    def error(self, run: harness.Run, what: str, value: float, exact: float, bound: float,
              shortfall: str = "") -> Figure:
        self.add(run, what, f"{value:.5g}", f"{exact:.5g}", deviation(value, exact))
        return difference(f"{run.folder.name}, {what}", value, exact, bound, shortfall)

    def vanishing(self, run: harness.Run, what: str, value: float, bound: float) -> Figure:
        """Of a percentage that should be zero."""
        self.add(run, what, "", "", percent(value))
        return Figure(f"{run.folder.name}, {what}", value, "%", most=bound, note=effort(run))


def ringing_mode(times: Array, values: Array, frequency: float) -> complex:
    """−damping + i·frequency of a damped cosine with two overtones and a mean, by least squares.

    The amplitudes enter linearly, so Gauss–Newton steps need only seek the mode, from the given frequency.
    """
    phase = np.linspace(0.3, times[-1] * frequency, 600)
    curve = np.interp(phase, times * frequency, values)

    def misfit(mode: Array) -> Array:
        waves = np.exp(np.outer(phase, [complex(*mode), 2j * mode[1], 3j * mode[1]]))
        basis = np.column_stack([waves.real, waves.imag, np.ones_like(phase)])
        return np.array(basis @ np.linalg.lstsq(basis, curve, rcond=None)[0] - curve)

    mode = np.array([0.0, 1.0])
    for _ in range(20):
        slopes = np.column_stack([(misfit(mode + shift) - misfit(mode - shift)) / 2e-6 for shift in 1e-6 * np.eye(2)])
        mode -= np.linalg.lstsq(slopes, misfit(mode), rcond=None)[0]
    return complex(*mode) * frequency


def ringing_drop(bench: Bench) -> Iterator[Figure]:
    frequency, damping = 763.07, 5.2424
    run = bench.run("ringing-drop")
    mode = ringing_mode(column(run, "t"), column(run, "drop_centroid_y") / np.cbrt(column(run, "drop_volume")),
                        frequency)
    yield bench.error(run, "angular frequency, in 1/s", mode.imag, frequency, 0.5)
    yield bench.error(run, "damping rate, in 1/s", -mode.real, damping, 10)
    yield bench.vanishing(run, "volume", volume_change(run), 0.3)
    yield from bench.study.time("ringing drop", run, 30)


def sessile_water(bench: Bench) -> Iterator[Figure]:
    for angle in 30, 110, 160:
        run = bench.run("sessile-water", {"boundary.ymin.contact_angle": angle}, f"-{angle}")
        yield bench.vanishing(run, f"volume, on a wall of {angle}°", volume_change(run), 0.5)
        yield from bench.study.time(f"sessile water at {angle}°", run, 100)


def rising_bubble(bench: Bench) -> Iterator[Figure]:
    benchmark, what = references.BENCHMARKS[0], "hysing-1 at resolution 50"
    speed = benchmark.quantities[0]
    run = harness.run(bench.study.meniscus, benchmark.case, bench.study.out / "hysing-1", {"interface.resolution": 50},
                      steps=bench.steps)
    yield bench.error(run, "highest rise speed", speed.of(run).max(), speed.peak[1], 0.3)
    if bench.data and not bench.steps:
        errors = references.differences(run, speed, bench.data / "hysing-1.csv")[1]
        yield bench.vanishing(run, "rise speed, over the whole published curve", np.abs(errors).max(), 0.3)
    yield from bench.study.time(what, run, 100)


def wave(bench: Bench) -> Iterator[Figure]:
    exact = Wave((1, 0.001), (0.02, 0.0002)).mode()
    run = bench.run("wave")
    mode = fitted_mode(column(run, "t"), contact(run, "xmin", "y") - contact(run, "xmax", "y"), math.pi / 2)
    yield bench.error(run, "angular frequency", mode.imag, exact.imag, 0.5)
    yield bench.error(run, "damping rate", -mode.real, -exact.real, 5)


def long_bubble(bench: Bench) -> Iterator[Figure]:
    """The film is taken at the height of the centroid. The case file credits the reference."""
    run, tube = bench.run("long-bubble", {"output.frames": 1}), 0.7
    x = np.linspace(0.3, 0.999, 4000) * tube
    phase = sampled(run, "phase", x, np.full_like(x, run.history["drop_centroid_y"][-1]))
    yield bench.error(run, "film thickness, over the radius of the tube", 1 - x[np.abs(phase).argmin()] / tube,
                      0.197126, 3)
    yield bench.error(run, "speed", run.history["drop_velocity_y"][-1], 0.155088, 3)


def two_layers(bench: Bench) -> Iterator[Figure]:
    run = bench.run("two-layer-channel")
    yield bench.error(run, "largest speed", run.history["max_speed"][-1], 0.16875, 1)


def slow_rise(bench: Bench) -> Iterator[Figure]:
    """The quick form has only the first half of the rise from below."""
    height, quick = math.cos(math.radians(22)) / (0.999 * 0.3), bench.study.quick
    moments = [75] if quick else [75, 150]
    for side, start in [("below", 2.0), ("above", 3.35)][:1 if quick else 2]:
        run = bench.run("capillary-rise-sticks", {"initial.shape": f"{start} - y", "time.end": moments[-1]}, f"-{side}")
        for time in moments:
            reached = float(np.interp(time, column(run, "t"), column(run, "drop_volume")))
            yield bench.error(run, f"mean height at t = {time}", reached, height, 0.5,
                              "the liquid is still rising, and the reference is its height at rest"
                              if (side, time) == ("below", 75) else "")


def sinking(run: harness.Run) -> float:
    """The mean speed in the last two thirds of the run."""
    times, heights = column(run, "t"), column(run, "drop_centroid_y")
    return float((np.interp(times[-1] / 3, times, heights) - heights[-1]) / (2 / 3 * times[-1]))


def slow_drop(bench: Bench) -> Iterator[Figure]:
    slow = bench.run("slow-drop-sticks")
    fast = bench.run("slow-drop-sticks", {"fluids.gravity": [0, -30 * 9.81], "time.end": 0.6 / 30}, "-heavy")
    yield bench.error(slow, "mean speed, in mm/s", 1e3 * sinking(slow), 1e3 * sinking(fast) / 30, 5)


def resting_bubble(bench: Bench) -> Iterator[Figure]:
    run = bench.run("bubble-wanders")
    heights = column(run, "drop_centroid_y")
    yield bench.vanishing(run, "largest shift, over the radius", 100 * np.abs(heights - heights[0]).max() / 3e-5, 1)


def air_past_glycerol(bench: Bench) -> Iterator[Figure]:
    run = bench.run("air-past-glycerol", {"output.frames": 1})
    y = (np.arange(400) + 0.5) / 400 * 0.00096
    yield bench.error(run, "mean speed at the inlet, in m/s",
                      sampled(run, "velocity", np.full_like(y, 1e-9), y).mean(), 0.053, 10)


def honey(bench: Bench) -> Iterator[Figure]:
    run = bench.run("honey-stalls")
    angle = float(harness.read_rows(run.folder / "contacts.csv")[-1]["angle"])
    bench.add(run, f"final contact angle, after {run.summary['steps']} steps", f"{angle:.1f}°", "30°",
              rounded(angle - 30, "+") + "°")
    yield Figure("honey, error of the last angle", abs(angle - 30), "°", most=2, note=f"{angle:.1f}°; {effort(run)}")
    yield Figure("honey, steps", run.summary["steps"], "", most=999)


def spread_runs(bench: Bench, seed: int) -> Iterator[tuple[list[str], harness.Run]]:
    """Those that finish, with their descriptions."""
    for index, (words, tables) in enumerate(spread(seed)):
        case = bench.study.write(f"spread-{seed}-{index}", **tables)
        try:
            yield words, harness.run(bench.study.meniscus, case, case.with_suffix(""), steps=bench.steps)
        except RuntimeError as failure:
            if bench.steps:
                raise
            print(f"{', '.join(words)}: {failure}", file=sys.stderr)


def content_change(run: harness.Run) -> float:
    content = column(run, "content")
    return float(np.abs(content / content[0] - 1).max())


def warnings(run: harness.Run) -> str:
    return "; ".join(warning.partition(":")[0] for warning in run.summary["warnings"])


def spread_figures(seed: int, runs: list[harness.Run]) -> Iterator[Figure]:
    what = f"real fluids, seed {seed}"
    yield Figure(f"{what}, runs that failed", len(PAIRS) - len(runs), "", most=0)
    yield Figure(f"{what}, runs that warn", sum(bool(warnings(run)) for run in runs), "", most=0,
                 note="; ".join(filter(None, map(warnings, runs))),
                 shortfall=CREATES_ENERGY if seed in (SEED, *MORE_SEEDS) else "")
    yield Figure(f"{what}, largest change of the content", max(map(content_change, runs), default=0), "", most=1e-10)


def real_fluids(bench: Bench) -> Iterator[Figure]:
    found = list(spread_runs(bench, bench.seed))
    yield from spread_figures(bench.seed, [run for _, run in found])
    report("precise-spread", ["drop", "radius", "angle", "geometry", "change of volume", "change of the content",
                              "warning", "CPU seconds"],
           [[*words, percent(volume_change(run)), rounded(content_change(run)), warnings(run), seconds(run)]
            for words, run in found])


def more_real_fluids(bench: Bench) -> Iterator[Figure]:
    if bench.study.quick:
        return
    rows = []
    for seed in MORE_SEEDS:
        found = list(spread_runs(bench, seed))
        yield from spread_figures(seed, [run for _, run in found])
        words, worst = max(found, key=lambda pair: volume_change(pair[1]))
        counts = collections.Counter(warnings(run) for _, run in found if warnings(run))
        rows.append([seed, f"{len(found)} of {len(PAIRS)}", "; ".join(f"{n} × {text}" for text, n in counts.items()),
                     f"{percent(volume_change(worst))}, for {', '.join(words)}"])
    report("precise-more-spreads", ["seed", "runs that finish", "warnings", "largest change of volume"], rows)


def limits(bench: Bench) -> Iterator[Figure]:
    """Two errors, each with its remedy. The first of the two resolutions is half the default one."""
    if bench.study.quick:
        return
    case = bench.study.write("viscous-line", **list(spread(SEED))[1][1])
    runs = {tolerance: harness.run(bench.study.meniscus, case, bench.study.out / f"viscous-line-{tolerance}",
                                   {"time.tolerance": tolerance} if tolerance else {}) for tolerance in (0, 1e-4, 1e-5)}
    times, exact = column(runs[1e-5], "t"), contact(runs[1e-5], "ymin", "x")
    rows = []
    for name, run in ("the default steps", runs[0]), ("`time.tolerance = 1e-4`", runs[1e-4]):
        places = np.interp(times, column(run, "t"), contact(run, "ymin", "x"))
        error = 100 * np.abs(places - exact).max() / np.ptp(exact)
        rows.append(["the position of a viscous contact line", name, percent(error), seconds(run)])
    for resolution in 10, 20:
        thickness = 3e-4 / resolution
        mesh = adaptive_box([0, 0], [6.4e-4, 1.28e-3], thickness)
        slow, fast = (bench.run("slow-drop-sticks", {"mesh": mesh, "interface.thickness": thickness,
                                                     "fluids.gravity": [0, -9.81 * factor], "time.end": 0.6 / factor},
                                f"-{resolution}-{factor}") for factor in (0.5, 30))
        speed, known = sinking(slow), sinking(fast) / 60
        yield difference(f"weakly driven drop, resolution {resolution}", speed, known, 5 if resolution == 20 else None)
        rows.append(["the speed of a weakly driven drop", f"ε = R/{resolution}", deviation(speed, known),
                     seconds(slow)])
    report("precise-limits", ["quantity", "setting", "error", "CPU seconds"], rows)


Part = Callable[[Bench], Iterator[Figure]]
# The parts that share a table of the manual, by its name.
TABLES: dict[str, dict[str, Part]] = {
    "precise-defaults": {"ringing-drop": ringing_drop, "sessile-water": sessile_water, "wave": wave,
                         "long-bubble": long_bubble, "hysing-1": rising_bubble},
    "precise-faults": {"two-layer-channel": two_layers, "capillary-rise-sticks": slow_rise,
                       "slow-drop-sticks": slow_drop, "bubble-wanders": resting_bubble,
                       "air-past-glycerol": air_past_glycerol, "honey-stalls": honey}}
PARTS = {name: part for parts in TABLES.values() for name, part in parts.items()} | {
    "spread": real_fluids, "more-spreads": more_real_fluids, "limits": limits}
JUDGED_IF_QUICK = {"ringing-drop", "wave", "capillary-rise-sticks"}


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), metavar="PART",
                        help=f"some of: {', '.join(PARTS)}")
    parser.add_argument("--data", type=pathlib.Path, help="the folder of the published curve hysing-1.csv")
    parser.add_argument("--seed", type=int, default=SEED, help="of the spread of real fluids")
    add_peer_step(parser)
    options = parser.parse_args()
    if options.data and not (options.data / "hysing-1.csv").is_file():
        parser.error(f"{options.data} holds no hysing-1.csv")
    if options.write:
        if options.seed != SEED or "hysing-1" in options.only and not options.data:
            parser.error("--write needs the default seed, and --data for hysing-1")
        for parts in TABLES.values():
            if 0 < len(parts.keys() & options.only) < len(parts):
                parser.error(f"--write needs all or none of these parts, which share a table: {', '.join(parts)}")
    study, found, rows = Study.start(options), [], {}
    for name in options.only:
        is_whole = not options.quick or name in JUDGED_IF_QUICK
        bench = Bench(study, options.data, options.seed, None if is_whole else 2)
        found += [figure if is_whole else dataclasses.replace(figure, most=None, shortfall="")
                  for figure in PARTS[name](bench)]
        rows[name] = bench.rows
    for table, parts in TABLES.items():
        if parts.keys() & rows.keys():
            report(table, ["run", "quantity", "meniscus", "reference", "error", "CPU seconds"],
                   [row for name in parts for row in rows.get(name, [])])
    return harness.conclude(found)


if __name__ == "__main__":
    sys.exit(main())
