#!/usr/bin/python3
"""Measures speed and memory beside the FEniCS peer, in one run, and prints each figure with its target.

The peer needs Debian's python3-dolfin, and all figures a machine that does nothing else.
The exit status is 1 if a target is missed.
"""
import functools
import os
import pathlib
import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import harness
from harness import Figure, Run, Word

CONVERGED_VELOCITY = -0.4334  # of sliding-150 at t = 2, in the limit of short steps


class Bench:
    """Runs each thing once, however many figures need it."""

    def __init__(self, meniscus: pathlib.Path, petsc: pathlib.Path, out: pathlib.Path, quick: bool) -> None:
        self.meniscus, self.petsc, self.out, self.quick = meniscus, petsc, out, quick
        self.peer = functools.cache(self.run_peer)
        self.runs: dict[str, Run] = {}

    def run_peer(self, case: str, scheme: str) -> tuple[float, harness.Cost]:
        print(f"the peer on {case}, {scheme}", file=sys.stderr)
        return harness.run_peer(case, self.out / f"peer-{case}-{scheme}", scheme, 2 if self.quick else 21)

    def peer_step(self) -> float:
        return self.peer("sliding-150", "decoupled")[0]

    def run(self, name: str, case: str, settings: Mapping[str, object], steps: int | None = None, threads: int = 1,
            ranks: int = 0) -> Run:
        if name not in self.runs:
            print(f"meniscus on {name}", file=sys.stderr)
            launcher = ["mpirun", "-n", str(ranks)] + ["--allow-run-as-root"] * (os.geteuid() == 0) if ranks else []
            self.runs[name] = harness.run(self.petsc if ranks else self.meniscus, case, self.out / name, settings,
                                          steps=2 if self.quick else steps, threads=threads, launcher=launcher)
        return self.runs[name]

    def cells(self, *counts: int) -> dict[str, object]:
        return {"mesh.box.cells": [count // 4 if self.quick else count for count in counts]}

    def large(self, threads: int) -> Run:
        return self.run(f"large-{threads}", "sliding-150", self.cells(126, 506), 200, threads)

    def cube(self, threads: int = 1, ranks: int = 0) -> Run:
        return self.run(f"3d-{threads}-{ranks}", "sliding-3d", self.cells(32, 32, 32), 40, threads, ranks)


def effort(run: Run) -> str:
    return f"{run.iterations('flow'):.1f} flow and {run.iterations('phase'):.1f} phase iterations a step"


def against_peer(bench: Bench, case: str, scheme: str, least: float) -> list[Figure]:
    step, peer = bench.peer(case, scheme)
    ours = bench.run(f"{case}-{scheme}", case, {"time.scheme": scheme}, 400)
    what = f"`{case}`, {scheme}, 400 steps, one thread"
    return [Figure(f"{what}: speed over the peer's", step / ours.seconds_per_step, "×", least=least,
                   note=f"{1e3 * ours.seconds_per_step:.1f} and {1e3 * step:.0f} ms a step"),
            Figure(f"{what}: memory", ours.cost.megabytes, " MB", most=200, note=f"the peer: {peer.megabytes:.0f} MB")]


def scaling(bench: Bench) -> list[Figure]:
    runs = bench.large(1), bench.run("usual", "sliding-150", {}, 200)
    large, usual = (run.cost for run in runs)
    what = "`sliding-150` on 126 × 506 cells over 40 × 160, 200 steps"
    return [Figure(f"{what}: time", large.seconds / usual.seconds, "×", most=15,
                   note=f"{large.seconds:.1f} and {usual.seconds:.2f} s; {'; '.join(map(effort, runs))}"),
            Figure(f"{what}: memory", large.megabytes / usual.megabytes, "×", most=12,
                   note=f"{large.megabytes:.0f} and {usual.megabytes:.0f} MB")]


def threads(bench: Bench) -> list[Figure]:
    one, two = bench.large(1).cost.seconds, bench.large(2).cost.seconds
    return [Figure("126 × 506 cells: speed of two threads over one", one / two, "×", least=1.5,
                   note=f"{two:.1f} and {one:.1f} s")]


def side_by_side(what: str, command: Callable[[int, bool], Sequence[Word]]) -> Figure:
    """`command(i, serial)` gives the words of copy i."""
    def cpu_seconds(serial: bool) -> float:
        print(f"twice {what}, {'on one thread each' if serial else 'with default threads'}", file=sys.stderr)
        with ThreadPoolExecutor(2) as pool:
            costs = pool.map(lambda i: harness.measure(command(i, serial), 1 if serial else None), range(2))
            return sum(cost.cpu_seconds for cost in costs)

    usual, serial = cpu_seconds(False), cpu_seconds(True)
    return Figure(f"two runs of {what} side by side: CPU time with default threads over one each", usual / serial, "×",
                  most=1.5, note=f"{usual:.1f} and {serial:.1f} s")


def sharing(bench: Bench) -> list[Figure]:
    def driver(case: str | pathlib.Path, steps: int) -> Callable[[int, bool], Sequence[Word]]:
        return lambda i, serial: [bench.meniscus.resolve(), "run", harness.case_file(case), "--overwrite", "--out",
                                  bench.out / f"sharing-{i}", "--steps", str(2 if bench.quick else steps), "--set",
                                  "output.frames=0", *(["--threads", "1"] if serial else [])]

    def library(i: int, _: bool) -> Sequence[Word]:
        folder = bench.out / f"library-{i}"
        folder.mkdir(parents=True, exist_ok=True)
        return ["env", "--chdir", folder, bench.meniscus.resolve().parent / "examples" / "sliding_drop"]

    return [side_by_side("`sliding-150`", driver("sliding-150", 300)),
            side_by_side("`drop-impact`", driver(harness.ROOT / "examples" / "cases" / "drop-impact.toml", 150)),
            side_by_side("`examples/sliding_drop.cpp`", library)]


def frames(bench: Bench) -> list[Figure]:
    def cost(count: int) -> float:
        settings = {"mesh.box.cells": [2, 8], "time": {"scheme": "decoupled", "step": 1e-4, "end": 1e-4 * count},
                    "output.frames": count}
        return bench.run(f"frames-{count}", "sliding-150", settings).cost.cpu_seconds

    few, many = cost(500), cost(4000)
    return [Figure("a frame in each step, on 32 cells: CPU time of 4000 over 500", many / few, "×", most=10,
                   note=f"{many:.2f} and {few:.2f} s")]


def three_dimensions(bench: Bench) -> list[Figure]:
    ours, what = bench.cube(threads=2), "`sliding-3d`, 40 steps, two threads"
    return [Figure(f"{what}: one step", ours.seconds_per_step / bench.peer_step(), " peer steps", most=10,
                   note=f"{ours.seconds_per_step:.2f} s; {effort(ours)}"),
            Figure(f"{what}: memory", ours.cost.megabytes / 1e3, " GB", most=2.5)]


def time_to_answer(bench: Bench) -> list[Figure]:
    ours = bench.run("defaults", "sliding-150", {"time": {"end": 2.0}}, threads=2)
    velocity, what = ours.history["velocity_y"][-1], "`sliding-150` with only `end = 2`, two threads"
    return [Figure(f"{what}: time", ours.cost.seconds / bench.peer_step(), " peer steps", most=40,
                   note=f"{ours.cost.seconds:.1f} s for {ours.summary['steps']} steps"),
            Figure(f"{what}: error of `velocity_y`", 100 * abs(velocity / CONVERGED_VELOCITY - 1), "%", most=1,
                   note=f"{velocity:.4f} for {CONVERGED_VELOCITY}")]


def adaptive_mesh(bench: Bench) -> list[Figure]:
    thin = {"interface.thickness": 0.005, "interface.mobility": 5e-6, "mesh.box.diagonals": "alternating",
            "time": {"end": 2.0}}
    finest = {"mesh.adapt.finest": 0.003125 * (4 if bench.quick else 1)}
    adaptive = bench.run("adaptive", "sliding-150", thin | bench.cells(40, 160) | finest, threads=2)
    uniform = bench.run("uniform", "sliding-150", thin | bench.cells(160, 640), threads=2)
    speed = [run.history["velocity_y"][-1] for run in (adaptive, uniform)]
    cells = [max(run.history["cells"]) for run in (adaptive, uniform)]
    what = "ε = 0.005, adaptive over uniform 160 × 640"
    return [Figure(f"{what}: difference of `velocity_y`", 100 * abs(speed[0] / speed[1] - 1), "%", most=1,
                   note=f"{speed[0]:.4f} and {speed[1]:.4f}"),
            Figure(f"{what}: most cells", 100 * cells[0] / cells[1], "%", most=20,
                   note=f"{cells[0]:.0f} and {cells[1]:.0f}"),
            Figure(f"{what}: time", 100 * adaptive.cost.seconds / uniform.cost.seconds, "%", most=25,
                   note=f"{adaptive.cost.seconds:.0f} and {uniform.cost.seconds:.0f} s"),
            Figure("ε = 0.005, adaptive: drift of ∫φ", adaptive.phase_drift, "", most=1e-10)]


def ranks(bench: Bench) -> list[Figure]:
    one, two = bench.cube(ranks=1).cost, bench.cube(ranks=2).cost
    what = "`sliding-3d`, 40 steps, two ranks over one"
    return [Figure(f"{what}: speed", one.seconds / two.seconds, "×", least=1.4,
                   note=f"{two.seconds:.1f} and {one.seconds:.1f} s; {effort(bench.cube(ranks=2))}"),
            Figure(f"{what}: memory of the larger rank", 100 * two.megabytes / one.megabytes, "%", most=65,
                   note=f"{two.megabytes:.0f} and {one.megabytes:.0f} MB")]


MEASUREMENTS: dict[str, Callable[[Bench], list[Figure]]] = {
    "decoupled": lambda bench: against_peer(bench, "sliding-150", "decoupled", 20),
    "coupled": lambda bench: against_peer(bench, "sliding-150", "coupled", 20),
    "linear": lambda bench: against_peer(bench, "sliding-150", "linear", 8),
    "bubble": lambda bench: against_peer(bench, "bubble-2", "decoupled", 12),
    "scaling": scaling, "threads": threads, "sharing": sharing, "frames": frames, "3d": three_dimensions,
    "defaults": time_to_answer, "adaptive": adaptive_mesh, "mpi": ranks}


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(MEASUREMENTS)}; default: all")
    parser.add_argument("--petsc", type=pathlib.Path, default=harness.ROOT / "build-petsc" / "meniscus",
                        help="the driver with MPI; without it, `mpi` is left out")
    options = parser.parse_args()
    names = options.names or [name for name in MEASUREMENTS if name != "mpi" or options.petsc.exists()]
    if unknown := set(names) - set(MEASUREMENTS):
        parser.error(f"there is no measurement {', '.join(unknown)}")
    bench, figures, complete = Bench(options.meniscus, options.petsc, options.out, options.quick), [], True
    for name in names:
        try:
            figures += MEASUREMENTS[name](bench)
        except (RuntimeError, OSError) as error:
            print(f"{name} failed: {error}", file=sys.stderr)
            complete = False
    return harness.conclude(figures, judge=not options.quick) or (0 if complete else 1)


if __name__ == "__main__":
    sys.exit(main())
