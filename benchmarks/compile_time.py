#!/usr/bin/python3
"""Measures how long a user waits for the compiler, at -O2, and prints each figure with its target.

The exit status is 1 if a target is missed.
"""
import os
import shlex
import subprocess
import sys

import harness
from harness import ROOT, Figure


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--compiler", default=os.environ.get("CXX", "g++"))
    parser.add_argument("--flags", default="", help="more flags, as in --flags='-march=native'")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    eigen = shlex.split(subprocess.check_output(["pkg-config", "--cflags", "eigen3", "fmt"], encoding="utf-8"))
    command = [options.compiler, "-std=c++20", "-O2", "-fopenmp", f"-I{ROOT / 'include'}", *eigen,
               "-I/usr/include/suitesparse", *shlex.split(options.flags), "-E" if options.quick else "-c",
               "-o", options.out / "program.o"]
    os.environ["CCACHE_DISABLE"] = "1"
    drop = harness.measure([*command, ROOT / "examples" / "sliding_drop.cpp"])
    six = harness.measure([*command, ROOT / "benchmarks" / "six_potentials.cpp"])
    figures = [Figure("`examples/sliding_drop.cpp`: time", drop.seconds, " s", most=30),
               Figure("`examples/sliding_drop.cpp`: memory", drop.megabytes / 1e3, " GB", most=2),
               Figure("`benchmarks/six_potentials.cpp`: time", six.seconds, " s", most=45,
                      note=f"with {six.megabytes / 1e3:.2f} GB")]
    return harness.conclude(figures, judge=not options.quick)


if __name__ == "__main__":
    sys.exit(main())
