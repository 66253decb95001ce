#!/usr/bin/python3
"""Measures how long a user waits for the compiler, at -O2, and prints each figure with its bound.

The unit is the CPU time of a file that includes only Eigen/Core and fmt.
The exit status is 1 if a figure lies beyond its bound.
"""
import os
import pathlib
import shlex
import statistics
import subprocess
import sys

import harness
from harness import ROOT, Figure

UNIT = "#include <fmt/format.h>\n#include <Eigen/Core>\nint main() {}\n"
# The source, the CMake target that it links, and the most units that it should take.
PROGRAMS = [("examples/spreading_drop.cpp", "compiled", 2.5),
            ("examples/own_potential.cpp", "compiled", 2.5),
            ("examples/own_command.cpp", "app", 2.5),
            ("examples/sliding_drop.cpp", "meniscus", 7),
            ("benchmarks/six_potentials.cpp", "meniscus", None)]


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--compiler", default=os.environ.get("CXX", "g++"))
    parser.add_argument("--flags", default="-march=native", help="more flags; the default is %(default)s")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    eigen = shlex.split(subprocess.check_output(["pkg-config", "--cflags", "eigen3", "fmt"], encoding="utf-8"))
    command = [options.compiler, "-std=c++20", "-O2", "-fopenmp", f"-I{ROOT / 'include'}", *eigen,
               "-I/usr/include/suitesparse", *shlex.split(options.flags), "-E" if options.quick else "-c"]
    os.environ["CCACHE_DISABLE"] = "1"

    def build(source: pathlib.Path, *flags: harness.Word, result: str = "program.o") -> harness.Cost:
        return harness.measure([*command, *flags, source, "-o", options.out / result])

    (options.out / "unit.cpp").write_text(UNIT, encoding="utf-8")
    unit = statistics.median(build(options.out / "unit.cpp").cpu_seconds for _ in range(5))

    def figure(name: str, cost: harness.Cost, most: float | None = None) -> Figure:
        return Figure(name, cost.cpu_seconds / unit, " units", most=most,
                      note=f"{cost.cpu_seconds:.1f} s and {cost.megabytes / 1e3:.2f} GB")

    figures = [Figure("The unit", unit, " s")]
    for source, target, most in PROGRAMS:
        flags = [] if target == "meniscus" else ["-DMENISCUS_COMPILED"]
        figures.append(figure(f"`{source}`, with `meniscus::{target}`", build(ROOT / source, *flags), most))

    # GCC and Clang both take NAME.gch in place of a header that -include names.
    header = options.out / "precompiled.hpp"
    header.write_text("#include <meniscus/meniscus.hpp>\n", encoding="utf-8")
    if not options.quick:
        once = build(header, "-DMENISCUS_COMPILED", "-x", "c++-header", result="precompiled.hpp.gch")
        figures.append(figure("Precompiling `meniscus.hpp`", once))
        for source in (source for source, target, _ in PROGRAMS if target == "compiled"):
            cost = build(ROOT / source, "-DMENISCUS_COMPILED", "-include", header)
            figures.append(figure(f"`{source}`, with that header", cost))
        header.with_name("precompiled.hpp.gch").unlink()
    return harness.conclude(figures, judge=not options.quick)


if __name__ == "__main__":
    sys.exit(main())
