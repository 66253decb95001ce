#!/usr/bin/python3
"""Runs an adaptive 3D drop of two million unknowns on 1 to 16 MPI processes, and prints how that scales.

With fewer cores than processes the times mean nothing, but the memory, the iterations and the messages still do.
The exit status is 1 if a figure lies beyond its bound.
"""
import os
import pathlib
import re
import sys

import harness
from harness import Figure, Run

# The drop is thrown along the plate, so that the mesh changes within a few steps.
SETTINGS = {"interface.resolution": 28, "initial.velocity": [0.15, 0, 0], "time": {"step": 1.5e-4, "end": 1.2e-3},
            "output.frames": 1}
OPEN_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_pml": "ob1", "OMPI_MCA_rmaps_base_oversubscribe": "1"}


def iterations(run: Run) -> float:
    return run.iterations("phase") + run.iterations("flow")


def imbalance(run: Run) -> float:
    """The most cells of a piece of the last frame, over their mean."""
    cells = []
    for piece in (run.folder / "frames").glob("fields_000001_*.vtu"):
        with open(piece, encoding="utf-8") as file:
            cells.append(int(re.findall(r'NumberOfCells="(\d+)"', file.read(2000))[0]))
    return max(cells) * len(cells) / sum(cells) if cells else 1


def logged(run: Run, what: str) -> float:
    """The most of any process in PETSc's log, for each step."""
    found = re.findall(rf"^MPI {what}[^:]*: +(\S+)", run.cost.output, re.M)
    return float(found[0]) / run.history["step"][-1] if found else 0


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--petsc", type=pathlib.Path, default=harness.ROOT / "build-petsc" / "meniscus",
                        help="the command with MPI")
    options = parser.parse_args()
    os.environ.update(OPEN_MPI)
    settings = SETTINGS | ({"interface.resolution": 3} if options.quick else {})
    runs, memory = {}, {}
    for count in (1, 2) if options.quick else (1, 2, 4, 8, 16):
        print(f"{count} processes", file=sys.stderr)
        launcher = ["env", *["PETSC_OPTIONS=-log_view"] * (count > 1), "mpirun", "-n", str(count)]
        runs[count] = harness.run(options.petsc, "water-slides-3d", options.out / str(count), settings,
                                  steps=2 if options.quick else None, launcher=launcher)
        idle = harness.measure([*launcher, options.petsc.resolve(), "--version"])
        memory[count] = runs[count].cost.megabytes - idle.megabytes
    text = harness.table(
        ["processes", "seconds", "memory of the largest", "most cells, over the mean", "iterations a step",
         "MB that one sends a step", "its messages a step", "global sums a step"],
        [[count, f"{run.cost.seconds:.0f}", f"{memory[count]:,.0f} MB, {100 * memory[count] / memory[1]:.0f}%",
          f"{imbalance(run):.2f}", f"{iterations(run):.1f}", f"{logged(run, 'Msg Len') / 1e6:.0f}",
          f"{logged(run, 'Msg Count'):,.0f}", f"{logged(run, 'Reductions'):,.0f}"] for count, run in runs.items()])
    harness.publish("ranks", text)
    print(f"{runs[1].summary['unknowns']:,} unknowns, {runs[2].summary['effort']['remeshes']} changes of mesh\n")
    print(text, end="\n\n")
    figures = [Figure("two processes over one: speed", runs[1].cost.seconds / runs[2].cost.seconds, "×", least=1.7),
               Figure("the most cells of a process over the mean", max(map(imbalance, runs.values())), "×", most=1.2),
               Figure("the most iterations over those of one process",
                      max(map(iterations, runs.values())) / iterations(runs[1]), "×", most=1.2)]
    figures += [Figure(f"{count} processes: memory of the largest over that of one", 100 * memory[count] / memory[1],
                       "%", most=most) for count, most in ((4, 35), (8, 22)) if count in runs]
    return harness.conclude(figures, judge=not options.quick)


if __name__ == "__main__":
    sys.exit(main())
