"""Runs the cases of examples/cases that have published results, and prints their errors and their times.

Without --data it compares with the few published figures below. docs/validation/references.md describes the files.
"""
import dataclasses
import pathlib
import sys
from collections.abc import Iterator, Mapping

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _common import (Array, Study, add_peer_step, charts, column, contact, percent, report, seconds,  # noqa: E402
                     thickness_of, volume_change)
from harness import Figure  # noqa: E402

NAMES = {"velocity_y": "rise speed", "velocity_z": "rise speed", "centroid_y": "height of the centroid",
         "height": "height of the apex of the meniscus"}
VOLUME_BOUND = 0.2  # on the largest change of a closed case, in percent


@dataclasses.dataclass(frozen=True)
class Quantity:
    name: str  # in history.csv, with "drop_" in front, and in the data file
    bound: float  # on the largest difference, in percent of the peak
    peak: tuple[float, float]  # the published time and value of the largest value

    def of(self, run: harness.Run) -> Array:
        return contact(run, "xmin", "y") if self.name == "height" else column(run, f"drop_{self.name}")


@dataclasses.dataclass(frozen=True)
class Benchmark:
    name: str
    quantities: list[Quantity]
    budget: float | None  # in peer steps
    has_curves: bool = True
    is_closed: bool = True
    volume_shortfall: str = ""

    @property
    def case(self) -> pathlib.Path:
        return harness.ROOT / "examples" / "cases" / f"{self.name}.toml"


BENCHMARKS = [
    # Hysing, Turek, Kuzmin, Parolini, Burman, Ganesan and Tobiska (2009), the finest results of MooNMD.
    Benchmark("hysing-1", [Quantity("velocity_y", 1, (0.924, 0.2417)), Quantity("centroid_y", 0.3, (3, 1.0818))], 20),
    Benchmark("hysing-2", [Quantity("velocity_y", 2.5, (0.731, 0.2502)), Quantity("centroid_y", 0.5, (2, 0.9154))],
              120),
    # Gründing et al. (2020), by interface tracking.
    Benchmark("capillary-rise", [Quantity("height", 2, (0.2, 0.02293))], 45, is_closed=False),
    # The FeatFlow group's 3D benchmark.
    Benchmark("bubble-3d", [Quantity("velocity_z", 3, (0.888, 0.357))], None, has_curves=False,
              volume_shortfall="at resolution 10, the volume within φ = 0 follows the shape of the thick interface"),
]


def classic(thickness: float) -> dict[str, object]:
    """Turns hysing-1 into a case of the classic model."""
    return {"mesh.box.cells": [13, 52], "interface.thickness": thickness, "mesh.adapt.finest": thickness}


def peak_error(benchmark: Benchmark, quantity: Quantity, run: harness.Run) -> Figure:
    values, (time, peak) = quantity.of(run), quantity.peak
    return Figure(f"{benchmark.name}, peak of {quantity.name}", 100 * abs(values.max() / peak - 1), "%",
                  most=quantity.bound,
                  note=f"{values.max():.4g} at t = {run.history['t'][values.argmax()]:.3g}, against {peak} at {time}")


def volume_lost(run: harness.Run) -> float:
    """In percent."""
    return 100 * (1 - run.history["drop_volume"][-1] / run.history["drop_volume"][0])


def differences(run: harness.Run, quantity: Quantity, data: pathlib.Path) -> tuple[Array, Array]:
    """The times of the published curve that the run covers, and our difference there in percent of its peak."""
    rows = [row for row in harness.read_rows(data) if float(row["t"]) <= run.history["t"][-1] * (1 + 1e-9)]
    times, values = (np.array([float(row[name]) for row in rows]) for name in ("t", quantity.name))
    return times, 100 * (np.interp(times, column(run, "t"), quantity.of(run)) - values) / values.max()


def quick(study: Study, benchmarks: list[Benchmark]) -> Iterator[Figure]:
    """Each case must pass `check` in silence. Those in 2D run to their first peak, at a lower resolution."""
    coarse = {"hysing-1": (20, 1.1), "hysing-2": (20, 0.9), "capillary-rise": (20, 0.22)}
    for benchmark in benchmarks:
        said = harness.measure([study.meniscus.resolve(), "check", benchmark.case]).output
        yield Figure(f"{benchmark.name}, warnings of `check`", said.count("warning:"), "", most=0)
        if benchmark.name in coarse:
            resolution, end = coarse[benchmark.name]
            run = harness.run(study.meniscus, benchmark.case, study.out / benchmark.name,
                              {"interface.resolution": resolution, "time.end": end})
            yield peak_error(benchmark, benchmark.quantities[0], run)


def judged(study: Study, benchmark: Benchmark, run: harness.Run, data: pathlib.Path | None) -> Iterator[Figure]:
    for quantity in benchmark.quantities:
        yield peak_error(benchmark, quantity, run)
        if data and benchmark.has_curves:
            times, errors = differences(run, quantity, data / f"{benchmark.name}.csv")
            yield Figure(f"{benchmark.name}, curve of {quantity.name}", np.abs(errors).max(), "%", most=quantity.bound,
                         note=f"largest at t = {times[np.abs(errors).argmax()]:.2f}")
    if benchmark.is_closed:
        yield Figure(f"{benchmark.name}, largest change of volume", volume_change(run), "%",
                     most=VOLUME_BOUND, shortfall=benchmark.volume_shortfall)
    yield from study.time(benchmark.name, run, benchmark.budget)
    yield Figure(f"{benchmark.name}, warnings", len(run.summary["warnings"]), "", most=0)


def tabulate(runs: list[tuple[Benchmark, harness.Run]], data: pathlib.Path | None) -> None:
    errors, peaks, costs = [], [], []
    for benchmark, run in runs:
        name = f"`{benchmark.name}`"
        for quantity in benchmark.quantities:
            if data and benchmark.has_curves:
                curve = differences(run, quantity, data / f"{benchmark.name}.csv")[1]
                errors.append([name, NAMES[quantity.name], percent(np.abs(curve).max())])
            else:
                errors.append([name, f"peak of the {NAMES[quantity.name]}",
                               percent(peak_error(benchmark, quantity, run).value)])
        if benchmark.is_closed:
            errors.append([name, "volume", percent(volume_change(run))])
        quantity = benchmark.quantities[0]
        values, (time, peak) = quantity.of(run), quantity.peak
        peaks.append([name, NAMES[quantity.name], values.max(), peak, f"{run.history['t'][values.argmax()]:.3f}", time])
        costs.append([name, f"{thickness_of(run):.2g}", run.summary["steps"], f"{column(run, 'cells').mean():,.0f}",
                      seconds(run)])
    report("references-errors", ["case", "quantity", "error"], errors)
    report("references-peaks", ["case", "quantity", "its peak", "published peak", "time of the peak", "published time"],
           peaks)
    report("references-cost", ["case", "ε", "steps", "mean number of cells", "CPU seconds"], costs)


def draw(out: pathlib.Path, runs: list[tuple[Benchmark, harness.Run]], data: pathlib.Path | None) -> None:
    """The manual's chart shows no published curve; differences.png holds the comparison with them."""
    with charts(out / "references.png", len(runs)) as row:
        for axes, (benchmark, run) in zip(row, runs):
            quantity = benchmark.quantities[0]
            axes.plot(column(run, "t"), quantity.of(run), label="meniscus")
            axes.plot(*quantity.peak, "ko", fillstyle="none", label="published peak")
            axes.set(title=benchmark.name, xlabel="t", ylabel=quantity.name)
    compared = [(benchmark, run) for benchmark, run in runs if benchmark.has_curves]
    if data and compared:
        with charts(out / "differences.png", len(compared)) as row:
            for axes, (benchmark, run) in zip(row, compared):
                for quantity in benchmark.quantities:
                    axes.plot(*differences(run, quantity, data / f"{benchmark.name}.csv"), label=quantity.name)
                axes.set(title=benchmark.name, xlabel="t", ylabel="difference, % of the peak")


def choices(study: Study, data: pathlib.Path) -> None:
    """What each parameter of the classic model does to hysing-1, from ε = h = 0.01 and the default mobility, 5e-6."""
    changes: dict[str, Mapping[str, object]] = {
        "none": {}, "ε and h × 2": classic(0.02), "ε and h / 2": classic(0.005),
        "h × 1.4": {"mesh.adapt.finest": 0.014}, "h / 2": {"mesh.adapt.finest": 0.005},
        "b / 16": {"interface.mobility": 5e-6 / 16}, "b / 4": {"interface.mobility": 5e-6 / 4},
        "b × 4": {"interface.mobility": 5e-6 * 4}, "b × 16": {"interface.mobility": 5e-6 * 16},
        "tolerance / 10": {"time.tolerance": 1e-4}, "`poly`": {"interface.potential": "poly"},
        "`obstacle`": {"interface.potential": "obstacle"},
        "`obstacle`, h / 2": {"interface.potential": "obstacle", "mesh.adapt.finest": 0.005},
    }
    benchmark, rows = BENCHMARKS[0], []
    for index, (name, change) in enumerate(changes.items()):
        run = harness.run(study.meniscus, benchmark.case, study.out / f"choice-{index}", {**classic(0.01), **change})
        errors = (differences(run, quantity, data / f"{benchmark.name}.csv")[1] for quantity in benchmark.quantities)
        rows.append([name, *(f"{np.abs(error).max():.2f}%" for error in errors),
                     f"{volume_lost(run):.1f}%", seconds(run)])
    report("parameters-choices", ["change", "error in the rise speed", "error in the centroid", "area lost",
                                  "CPU seconds"], rows)


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--data", type=pathlib.Path, help="the folder of the published curves")
    parser.add_argument("--only", nargs="+", choices=[benchmark.name for benchmark in BENCHMARKS])
    parser.add_argument("--choices", action="store_true", help="instead, the table of docs/parameters.md; needs --data")
    parser.add_argument("--threads", type=int, default=1)
    add_peer_step(parser)
    options = parser.parse_args()
    chosen = [benchmark for benchmark in BENCHMARKS if not options.only or benchmark.name in options.only]
    if options.choices and not options.data:
        parser.error("--choices needs --data")
    if options.write and (options.only or not options.data or options.threads != 1):
        parser.error("--write needs --data, all cases, and one thread")
    for benchmark in chosen:
        if options.data and benchmark.has_curves and not (options.data / f"{benchmark.name}.csv").is_file():
            parser.error(f"{options.data} holds no {benchmark.name}.csv")
    study = Study.start(options)
    if options.choices:
        choices(study, options.data)
        return 0
    if options.quick:
        found = list(quick(study, chosen))
    else:
        runs = [(benchmark, harness.run(study.meniscus, benchmark.case, study.out / benchmark.name,
                                        threads=options.threads)) for benchmark in chosen]
        found = [figure for benchmark, run in runs for figure in judged(study, benchmark, run, options.data)]
        tabulate(runs, options.data)
        draw(study.out, runs, options.data)
    return harness.conclude(found)


if __name__ == "__main__":
    sys.exit(main())
