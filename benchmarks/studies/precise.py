"""Holds the precise model against exact results, on real fluids and on the cases that the classic model gets wrong.

docs/validation/precise.md describes the parts. With --quick, only the ringing drop and the wave run to their ends.
"""
import dataclasses
import math
import pathlib
import sys
from collections.abc import Callable, Iterator, Mapping

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
import references  # noqa: E402
from _common import Array, Study, column, contact, effort, volume_change  # noqa: E402
from _frames import sampled  # noqa: E402
from _spread import spread  # noqa: E402
from _wave import Wave, fitted_mode  # noqa: E402
from harness import Figure  # noqa: E402


@dataclasses.dataclass(frozen=True)
class Bench:
    study: Study
    data: pathlib.Path | None
    peer_step: float | None
    seed: int
    steps: int | None  # after which each run is cut short

    def run(self, case: str, settings: Mapping[str, object] = {}, variant: str = "") -> harness.Run:
        return harness.run(self.study.meniscus, f"precise/{case}", self.study.out / (case + variant), settings,
                           steps=self.steps)

    def time(self, what: str, run: harness.Run, budget: float) -> Iterator[Figure]:
        if self.peer_step:
            yield Figure(f"{what}, time", run.cost.seconds / self.peer_step, " peer steps", most=budget,
                         note=effort(run))


def error(what: str, value: float, exact: float, bound: float | None, run: harness.Run) -> Figure:
    return Figure(what, 100 * abs(value / exact - 1), "%", most=bound,
                  note=f"{value:.5g} against {exact:.5g}; {effort(run)}")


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
    yield error("ringing drop, frequency", mode.imag, frequency, 0.5, run)
    yield error("ringing drop, damping", -mode.real, damping, 10, run)
    yield Figure("ringing drop, volume", volume_change(run), "%", most=0.3)
    yield from bench.time("ringing drop", run, 30)


def sessile_water(bench: Bench) -> Iterator[Figure]:
    for angle in 30, 110, 160:
        run = bench.run("sessile-water", {"boundary.ymin.contact_angle": angle}, f"-{angle}")
        yield Figure(f"sessile water at {angle}°, volume", volume_change(run), "%", most=0.5)
        yield from bench.time(f"sessile water at {angle}°", run, 100)


def rising_bubble(bench: Bench) -> Iterator[Figure]:
    benchmark, what = references.BENCHMARKS[0], "hysing-1 at resolution 50"
    speed = benchmark.quantities[0]
    run = harness.run(bench.study.meniscus, benchmark.case, bench.study.out / "hysing-1", {"interface.resolution": 50},
                      steps=bench.steps)
    yield error(f"{what}, peak of the speed", speed.of(run).max(), speed.peak[1], 0.3, run)
    if bench.data and not bench.steps:
        errors = references.differences(run, speed, bench.data / "hysing-1.csv")[1]
        yield Figure(f"{what}, curve of the speed", np.abs(errors).max(), "%", most=0.3)
    yield from bench.time(what, run, 100)


def wave(bench: Bench) -> Iterator[Figure]:
    exact = Wave((1, 0.001), (0.02, 0.0002)).mode()
    run = bench.run("wave")
    mode = fitted_mode(column(run, "t"), contact(run, "xmin", "y") - contact(run, "xmax", "y"), math.pi / 2)
    yield error("wave, frequency", mode.imag, exact.imag, None, run)
    yield error("wave, damping", -mode.real, -exact.real, 5, run)


def long_bubble(bench: Bench) -> Iterator[Figure]:
    """The film is taken at the height of the centroid. The case file credits the reference."""
    run, tube = bench.run("long-bubble", {"output.frames": 1}), 0.7
    x = np.linspace(0.3, 0.999, 4000) * tube
    phase = sampled(run, "phase", x, np.full_like(x, run.history["drop_centroid_y"][-1]))
    yield error("long bubble, film", 1 - x[np.abs(phase).argmin()] / tube, 0.197126, 3, run)
    yield error("long bubble, speed", run.history["drop_velocity_y"][-1], 0.155088, None, run)


def two_layers(bench: Bench) -> Iterator[Figure]:
    run = bench.run("two-layer-channel")
    yield error("two layers, largest speed", run.history["max_speed"][-1], 0.16875, 1, run)


def slow_rise(bench: Bench) -> Iterator[Figure]:
    height = math.cos(math.radians(22)) / (0.999 * 0.3)
    for side, start in ("below", 2.0), ("above", 3.35):
        run = bench.run("capillary-rise-sticks", {"initial.shape": f"{start} - y"}, f"-{side}")
        times, heights = column(run, "t"), column(run, "drop_volume")
        for time in 75, 150:
            reached = float(np.interp(time, times, heights))
            yield error(f"slow rise from {side}, height at t = {time}", reached, height, 0.5, run)


def slow_drop(bench: Bench) -> Iterator[Figure]:
    def sinking(run: harness.Run) -> float:
        """The mean speed in the last two thirds of the run."""
        times, heights = column(run, "t"), column(run, "drop_centroid_y")
        return float((np.interp(times[-1] / 3, times, heights) - heights[-1]) / (2 / 3 * times[-1]))

    slow = bench.run("slow-drop-sticks")
    fast = bench.run("slow-drop-sticks", {"fluids.gravity": [0, -30 * 9.81], "time.end": 0.6 / 30}, "-heavy")
    yield error("slow drop, speed", sinking(slow), sinking(fast) / 30, 5, slow)


def resting_bubble(bench: Bench) -> Iterator[Figure]:
    run = bench.run("bubble-wanders")
    heights = column(run, "drop_centroid_y")
    yield Figure("resting bubble, largest shift over its radius", 100 * np.abs(heights - heights[0]).max() / 3e-5, "%",
                 most=1, note=effort(run))


def air_past_glycerol(bench: Bench) -> Iterator[Figure]:
    run = bench.run("air-past-glycerol", {"output.frames": 1})
    y = (np.arange(400) + 0.5) / 400 * 0.00096
    yield error("air past glycerol, mean inflow", sampled(run, "velocity", np.full_like(y, 1e-9), y).mean(), 0.053, 10,
                run)


def honey(bench: Bench) -> Iterator[Figure]:
    run = bench.run("honey-stalls")
    angle = float(harness.read_rows(run.folder / "contacts.csv")[-1]["angle"])
    yield Figure("honey, error of the last angle", abs(angle - 30), "°", most=2, note=f"{angle:.1f}°; {effort(run)}")
    yield Figure("honey, steps", run.summary["steps"], "", most=999)


def real_fluids(bench: Bench) -> Iterator[Figure]:
    failures, drift = 0, 0.0
    for index, (what, tables) in enumerate(spread(bench.seed)):
        case = bench.study.write(f"spread-{index}", **tables)
        try:
            run = harness.run(bench.study.meniscus, case, case.with_suffix(""), steps=bench.steps)
        except RuntimeError as failure:
            if bench.steps:
                raise
            print(f"{what}: {failure}", file=sys.stderr)
            failures += 1
            continue
        content = column(run, "content")
        drift = max(drift, np.abs(content / content[0] - 1).max())
        warnings = [warning.partition(":")[0] for warning in run.summary["warnings"]]
        yield Figure(f"{what}, volume", volume_change(run), "%", note="; ".join([effort(run), *warnings]))
    yield Figure("real fluids, runs that failed", failures, "", most=0)
    yield Figure("real fluids, largest change of the content", drift, "", most=1e-10)


PARTS: dict[str, Callable[[Bench], Iterator[Figure]]] = {
    "ringing-drop": ringing_drop, "sessile-water": sessile_water, "hysing-1": rising_bubble, "wave": wave,
    "long-bubble": long_bubble, "two-layer-channel": two_layers, "capillary-rise-sticks": slow_rise,
    "slow-drop-sticks": slow_drop, "bubble-wanders": resting_bubble, "air-past-glycerol": air_past_glycerol,
    "honey-stalls": honey, "spread": real_fluids}
ALWAYS_WHOLE = {"ringing-drop", "wave"}
TIMED = {"ringing-drop", "sessile-water", "hysing-1"}


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), metavar="PART",
                        help=f"some of: {', '.join(PARTS)}")
    parser.add_argument("--data", type=pathlib.Path, help="the folder of the published curve hysing-1.csv")
    parser.add_argument("--seed", type=int, default=3, help="of the spread of real fluids")
    parser.add_argument("--peer-step", type=float, metavar="SECONDS", help="by default it is measured, with FEniCS")
    options = parser.parse_args()
    if options.data and not (options.data / "hysing-1.csv").is_file():
        parser.error(f"{options.data} holds no hysing-1.csv")
    study, peer_step = Study.start(options), None
    if not options.quick and TIMED & set(options.only):
        peer_step = options.peer_step or harness.peer_step(study.out / "peer")
    found = []
    for name in options.only:
        is_whole = not options.quick or name in ALWAYS_WHOLE
        bench = Bench(study, options.data, peer_step, options.seed, None if is_whole else 2)
        found += [figure if is_whole else dataclasses.replace(figure, most=None) for figure in PARTS[name](bench)]
    return harness.conclude(found)


if __name__ == "__main__":
    sys.exit(main())
