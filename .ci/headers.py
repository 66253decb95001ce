"""Compiles each header of the library alone, with warnings as errors: headers.py BUILD_FOLDER JOBS [HEADER]...

Most of that would be reading the same few headers again and again. So those are precompiled, and a header is given the
largest one that it includes anyway.
"""
import concurrent.futures
import pathlib
import subprocess
import sys
import tempfile

from project import INCLUDE, compile_flags, library_headers, reachable

# From large to small.
COMMON = ["control/simulation.hpp", "solvers/step.hpp", "model/state.hpp", "linalg/sparse.hpp", "linalg/vector.hpp",
          "model/problem.hpp", "mesh/mesh.hpp", "core/error.hpp"]


def check(headers: list[pathlib.Path], flags: list[str], jobs: int, scratch: pathlib.Path) -> bool:
    def clang(header: pathlib.Path, *words: str) -> bool:
        source = scratch / ("-".join(header.relative_to(INCLUDE).parts) + (".h" if "-o" in words else ".cpp"))
        source.write_text(f"#include <{header.relative_to(INCLUDE)}>\n", encoding="utf-8")
        return subprocess.call(["clang++", *flags, "-Werror", *words, str(source)]) == 0

    bases = [INCLUDE / "meniscus" / name for name in COMMON]
    start = {header: next((base for base in bases if base in reachable(header)), None) for header in headers}
    images = {base: str(scratch / f"{index}.pch") for index, base in enumerate(bases) if base in start.values()}

    def precompile(base: pathlib.Path) -> bool:
        return clang(base, "-x", "c++-header", "-fpch-instantiate-templates", "-o", images[base])

    def compile_alone(header: pathlib.Path) -> bool:
        base = start[header]
        return clang(header, "-fsyntax-only", *(["-include-pch", images[base]] if base else []))

    with concurrent.futures.ThreadPoolExecutor(jobs) as pool:
        return all(list(pool.map(precompile, images))) and all(list(pool.map(compile_alone, headers)))


if __name__ == "__main__":
    chosen = [pathlib.Path(name).resolve() for name in sys.argv[3:]] or library_headers()
    with tempfile.TemporaryDirectory() as folder:
        if not check(chosen, compile_flags(pathlib.Path(sys.argv[1])), int(sys.argv[2]), pathlib.Path(folder)):
            sys.exit(1)
    print(f"{len(chosen)} headers compile alone")
