"""Runs clang-tidy on C++ files: tidy.py BUILD_FOLDER JOBS FILE...

Nearly all of its time goes into Eigen, Catch2 and the library's templates, whichever file includes them. So the files
are joined into a few units, in which each program has a namespace of its own.
"""
import concurrent.futures
import pathlib
import re
import subprocess
import sys

from project import ROOT, compile_flags

INCLUDE_LINE = re.compile(r'^#include (?:<([^>]+)>|"([^"]+)")', re.M)
# What cannot be put into another namespace.
GLOBAL = re.compile(r"^(namespace (meniscus|driver|std|Catch)\b|template <>|int meniscus::)", re.M)


def unit_of(file: pathlib.Path) -> str:
    name = file.relative_to(ROOT).as_posix()
    if name == "tests/support/main.cpp":
        return "catch_main"
    if name in ("examples/driver/instances/instance.cpp", "examples/driver/instances/absent.cpp"):
        return file.stem
    # PETSc has a global Vec and Mat, which would clash with ours in the other units.
    if name == "examples/driver/ranks/mpi.cpp" or ("/parallel/" in name and not name.endswith("_test.cpp")):
        return "mpi"
    if name.startswith(("examples/driver/", "tests/driver/", "tests/fuzz/")):
        return "driver"
    return "library" if name.startswith(("include/", "examples/", "benchmarks/", "tests/packaging/")) else "tests"


def joined(files: list[pathlib.Path]) -> str:
    """The headers come first and outside of all namespaces. Their guards then empty the files' own #include lines."""
    headers = [f'#include "{file}"' for file in files if file.suffix == ".hpp"]
    inside, outside = [], []
    for index, file in enumerate(file for file in files if file.suffix == ".cpp"):
        text, line = file.read_text(encoding="utf-8"), f'#include "{file}"  // NOLINT(bugprone-suspicious-include)'
        if GLOBAL.search(text) or len(files) == 1:
            outside.append(line)
            continue
        for angled, quoted in INCLUDE_LINE.findall(text):
            near = (file.parent / quoted).resolve()
            headers.append(f"#include <{angled}>" if angled else f'#include "{near if near.exists() else quoted}"')
        # Each fuzzer has the same entry point, which C's linkage takes out of its namespace.
        inside += [f"#define LLVMFuzzerTestOneInput fuzzer_{index}", f"namespace file_{index} {{", line, "}",
                   "#undef LLVMFuzzerTestOneInput"]
    return "\n".join([*dict.fromkeys(headers), *outside, *inside, ""])


def tidy(unit: pathlib.Path, files: list[pathlib.Path], flags: list[str]) -> bool:
    unit.write_text(joined(files), encoding="utf-8")
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit), "--", *flags]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    error = "[clang-diagnostic-error]" in result.stdout
    if error and len(files) > 1:
        print(f"These {len(files)} files are compiled as one. If names clash among them, rename one.")
    print(result.stdout + (result.stderr if result.returncode else "") + f"{unit.stem}: {len(files)} files", flush=True)
    return result.returncode == 0


def main(build: pathlib.Path, jobs: int, files: list[pathlib.Path]) -> bool:
    units: dict[str, list[pathlib.Path]] = {"tests": [], "library": [], "driver": []}
    for file in files:
        units.setdefault(unit_of(file), []).append(file)
    # The examples compile the schemes in 2D, which leaves 3D to instance.cpp.
    flags = [*compile_flags(build), "-DMENISCUS_DIMENSION=3"]
    with concurrent.futures.ThreadPoolExecutor(jobs) as pool:
        runs = [pool.submit(tidy, build / f"tidy_{name}.cpp", part, flags) for name, part in units.items() if part]
    return all(run.result() for run in runs)


if __name__ == "__main__":
    names = [pathlib.Path(name).resolve() for name in sys.argv[3:]]
    sys.exit(not main(pathlib.Path(sys.argv[1]), int(sys.argv[2]), names))
