#!/usr/bin/python3
"""Measures speed and memory beside the FEniCS peer, in one run, and prints each figure with its bound.

The peer needs Debian's python3-dolfin, and all figures a machine that does nothing else.
The exit status is 1 if a figure lies beyond its bound.
"""
import functools
import pathlib
import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import harness
from harness import Figure, Run, Word

CONVERGED_VELOCITY = -0.4334  # of sliding-150 at t = 2, in the limit of short steps
MEMORY_BOUND = "the smoothers wait for memory, and no other part takes a tenth of the time"


class Bench:
    """Runs each thing once, however many figures need it."""

    def __init__(self, meniscus: pathlib.Path, out: pathlib.Path, quick: bool) -> None:
        self.meniscus, self.out, self.quick = meniscus, out, quick
        self.peer = functools.cache(self.run_peer)
        self.runs: dict[str, Run] = {}

    def run_peer(self, case: str, scheme: str) -> tuple[float, harness.Cost]:
        print(f"the peer on {case}, {scheme}", file=sys.stderr)
        return harness.run_peer(case, self.out / f"peer-{case}-{scheme}", scheme, 2 if self.quick else 21)

    def peer_step(self) -> float:
        return self.peer("sliding-150", "decoupled")[0]

    def run(self, name: str, case: str | pathlib.Path, settings: Mapping[str, object], steps: int | None = None,
            threads: int = 1) -> Run:
        if name not in self.runs:
            print(f"meniscus on {name}", file=sys.stderr)
            self.runs[name] = harness.run(self.meniscus, case, self.out / name, settings,
                                          steps=2 if self.quick else steps, threads=threads)
        return self.runs[name]

    def timed(self, what: str, seconds: float, peer_steps: float, note: str) -> Figure:
        """A time, whose bound is in units of the peer's step on `sliding-150` so that it suits any machine."""
        return Figure(what, seconds, " s", most=peer_steps * self.peer_step(), note=note)

    def cells(self, *counts: int) -> dict[str, object]:
        return {"mesh.box.cells": [count // 4 if self.quick else count for count in counts]}

    def large(self, threads: int) -> Run:
        return self.run(f"large-{threads}", "sliding-150", self.cells(126, 506), 200, threads)


def effort(run: Run) -> str:
    return f"{run.iterations('flow'):.1f} flow and {run.iterations('phase'):.1f} phase iterations a step"


def against_peer(bench: Bench) -> list[Figure]:
    figures, rows = [], []
    for case, scheme, least, shortfall in (
            ("sliding-150", "decoupled", 28, MEMORY_BOUND), ("sliding-150", "coupled", 20, ""),
            ("sliding-150", "linear", 8, ""), ("bubble-2", "decoupled", 22, MEMORY_BOUND)):
        step, peer = bench.peer(case, scheme)
        ours = bench.run(f"{case}-{scheme}", case, {"time.scheme": scheme}, 400)
        what, ratio = f"`{case}`, `{scheme}`", step / ours.seconds_per_step
        figures += [Figure(f"{what}: speed over the peer's", ratio, "×", least=least, shortfall=shortfall),
                    Figure(f"{what}: memory", ours.cost.megabytes, " MB", most=200)]
        rows.append([what, f"{1e3 * ours.seconds_per_step:.1f} ms", f"{1e3 * step:.0f} ms", f"{ratio:.0f}×",
                     f"{ours.cost.megabytes:.0f} MB", f"{peer.megabytes:.0f} MB"])
    harness.publish("peer", harness.table(["case and scheme", "a step of meniscus", "a step of FEniCS", "speed-up",
                                           "memory of meniscus", "memory of FEniCS"], rows))
    return figures


def size(bench: Bench) -> list[Figure]:
    large, usual, two = bench.large(1).cost, bench.run("usual", "sliding-150", {}, 200).cost, bench.large(2).cost
    cube = bench.run("3d", "sliding-3d", bench.cells(32, 32, 32), 40, threads=2)
    what = "`sliding-150` on ten times the cells"
    return harness.publish_figures("size", [
        Figure(f"{what}: time, over that on the usual mesh", large.seconds / usual.seconds, "×", most=15,
               note=f"{large.seconds:.1f} s and {usual.seconds:.2f} s for 200 steps on one thread",
               shortfall="the usual mesh fits into the caches, and the large one does not"),
        Figure(f"{what}: memory, over that on the usual mesh", large.megabytes / usual.megabytes, "×", most=12,
               note=f"{large.megabytes:.0f} MB and {usual.megabytes:.0f} MB"),
        Figure(f"{what}: speed of two threads over one", large.seconds / two.seconds, "×", least=1.75,
               note=f"{two.seconds:.1f} s on two threads", shortfall="both threads wait for the same memory"),
        bench.timed("`sliding-3d`: a step on two threads", cube.seconds_per_step, 10,
                    f"{cube.summary['unknowns']:,} unknowns; {effort(cube)}"),
        Figure("`sliding-3d`: memory", cube.cost.megabytes / 1e3, " GB", most=2.5)])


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

    return harness.publish_figures("sharing", [
        side_by_side("`sliding-150`", driver("sliding-150", 300)),
        side_by_side("`drop-impact`", driver(harness.ROOT / "examples" / "cases" / "drop-impact.toml", 150)),
        side_by_side("`examples/sliding_drop.cpp`", library), frames(bench)])


def frames(bench: Bench) -> Figure:
    def cost(count: int) -> float:
        settings = {"mesh.box.cells": [2, 8], "time": {"scheme": "decoupled", "step": 1e-4, "end": 1e-4 * count},
                    "output.frames": count}
        return bench.run(f"frames-{count}", "sliding-150", settings).cost.cpu_seconds

    few, many = cost(500), cost(4000)
    return Figure("a frame in each step, on 32 cells: CPU time of 4000 steps over 500", many / few, "×", most=10,
                  note=f"{many:.2f} and {few:.2f} s")


def answers(bench: Bench) -> list[Figure]:
    def size_of(run: Run) -> str:
        return f"{run.summary['steps']} steps, up to {max(run.history['cells']):,.0f} cells"

    sliding = bench.run("defaults", "sliding-150", {"time": {"end": 2.0}}, threads=2)
    ringing = bench.run("ringing", "precise/ringing-drop", {})
    bubble = bench.run("bubble-3d", harness.ROOT / "examples" / "cases" / "bubble-3d.toml", {}, threads=2)
    velocity, peak = sliding.history["velocity_y"][-1], max(bubble.history["drop_velocity_z"])
    return harness.publish_figures("answers", [
        bench.timed("`sliding-150` to t = 2, two threads", sliding.cost.seconds, 40, size_of(sliding)),
        Figure("the error of its final `velocity_y`", 100 * abs(velocity / CONVERGED_VELOCITY - 1), "%", most=1,
               note=f"{velocity:.4f}, against {CONVERGED_VELOCITY} with ever shorter steps"),
        bench.timed("`ringing-drop`: three periods of water in air, one thread", ringing.cost.seconds, 15,
                    size_of(ringing)),
        bench.timed("`bubble-3d`: a rising bubble in 3D, two threads", bubble.cost.seconds, 250, size_of(bubble))
    ]) + [Figure("`bubble-3d`: the error of its highest speed", 100 * abs(peak / 0.357 - 1), "%", most=0.3)]


def water(bench: Bench) -> list[Figure]:
    run = bench.run("water", "water-slides-3d", {"output.frames": 12}, threads=2)
    rear: dict[float, float] = {}
    for row in harness.read_rows(run.folder / "contacts.csv"):
        rear[float(row["t"])] = min(rear.get(float(row["t"]), 1), float(row["x"]))
    diameter, start = 2 * 1.684e-3, rear[0]
    held = max(time for time, x in rear.items() if x - start < 0.02 * diameter)
    return harness.publish_figures("water", [
        Figure("the time on two threads", run.cost.seconds / 60, " min", most=30,
               note=f"{run.summary['steps']} steps, up to {max(run.history['cells']):,.0f} cells"),
        Figure("memory", run.cost.megabytes / 1e3, " GB"),
        Figure("the last frame in which its rear has moved by under 2% of a diameter", 1e3 * held, " ms", least=10),
        Figure("how far its rear has slid in the end", (rear[max(rear)] - start) / diameter, " diameters", least=1),
        Figure("warnings", len(run.summary["warnings"]), "", most=0)])


def adaptive_mesh(bench: Bench) -> list[Figure]:
    thin = {"interface.thickness": 0.005, "interface.mobility": 5e-6, "mesh.box.diagonals": "alternating",
            "time": {"end": 2.0}}
    finest = {"mesh.adapt.finest": 0.003125 * (4 if bench.quick else 1)}
    adaptive = bench.run("adaptive", "sliding-150", thin | bench.cells(40, 160) | finest, threads=2)
    uniform = bench.run("uniform", "sliding-150", thin | bench.cells(160, 640), threads=2)
    speed = [run.history["velocity_y"][-1] for run in (adaptive, uniform)]
    cells = [max(run.history["cells"]) for run in (adaptive, uniform)]
    what = "ε = 0.005, adaptive over uniform 160 × 640"
    return harness.publish_figures("adaptive", [
        Figure(f"{what}: difference of `velocity_y`", 100 * abs(speed[0] / speed[1] - 1), "%", most=1,
               note=f"{speed[0]:.4f} and {speed[1]:.4f}"),
        Figure(f"{what}: most cells", 100 * cells[0] / cells[1], "%", most=20,
               note=f"{cells[0]:.0f} and {cells[1]:.0f}"),
        Figure(f"{what}: time", 100 * adaptive.cost.seconds / uniform.cost.seconds, "%", most=25,
               note=f"{adaptive.cost.seconds:.0f} and {uniform.cost.seconds:.0f} s"),
        Figure("ε = 0.005, adaptive: drift of ∫φ", adaptive.phase_drift, "", most=1e-10)])


MEASUREMENTS: dict[str, Callable[[Bench], list[Figure]]] = {
    "peer": against_peer, "answers": answers, "water": water, "size": size, "adaptive": adaptive_mesh,
    "sharing": sharing}


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(MEASUREMENTS)}; default: all")
    options = parser.parse_args()
    names = options.names or list(MEASUREMENTS)
    if unknown := set(names) - set(MEASUREMENTS):
        parser.error(f"there is no measurement {', '.join(unknown)}")
    bench, figures, complete = Bench(options.meniscus, options.out, options.quick), [], True
    for name in names:
        try:
            figures += MEASUREMENTS[name](bench)
        except (RuntimeError, OSError) as error:
            print(f"{name} failed: {error}", file=sys.stderr)
            complete = False
    return harness.conclude(figures, judge=not options.quick) or (0 if complete else 1)


if __name__ == "__main__":
    sys.exit(main())
