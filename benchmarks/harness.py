"""What the benchmarks share: running the driver and the peer, reading their output, and printing tables."""
import argparse
import csv
import dataclasses
import json
import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parents[1]
CASES = ROOT / "benchmarks" / "cases"
PEER = ROOT / "benchmarks" / "peer" / "fenics_peer.py"

Word = str | os.PathLike[str]


def parser(description: str | None) -> argparse.ArgumentParser:
    """The options that every benchmark takes: --quick, --write, --meniscus and --out."""
    result = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter,
                                     allow_abbrev=False)
    size = result.add_mutually_exclusive_group()
    size.add_argument("--quick", action="store_true", help="a small version, which the tests run")
    size.add_argument("--write", action="store_true", help="put the measured tables into the manual")
    result.add_argument("--meniscus", type=pathlib.Path, default=ROOT / "build" / "meniscus", help="the driver")
    result.add_argument("--out", type=pathlib.Path, default=ROOT / "out" / pathlib.Path(sys.argv[0]).stem,
                        help="the folder for the results")
    return result


@dataclasses.dataclass(frozen=True)
class Cost:
    """Of a whole process. The peak of memory is that of the largest process among it and its children."""
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def measure(command: Sequence[Word], threads: int | None = 1, statuses: Sequence[int] = (0,)) -> Cost:
    """Runs a command, which must end with such a status. With `None`, nothing in its environment speaks of threads."""
    environment = {name: value for name, value in os.environ.items() if not re.match("G?OMP_|KMP_|OPENBLAS_", name)}
    if threads is not None:
        environment = os.environ | {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        start = time.perf_counter()
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - start
        log.seek(0)
        output = log.read()
    if process.returncode not in statuses:
        raise RuntimeError(f"{shlex.join(map(str, command))}\nended with status {process.returncode}:\n{output}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, output)


def read_rows(path: pathlib.Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_history(folder: pathlib.Path) -> dict[str, list[float]]:
    """The columns of history.csv, by name."""
    rows = read_rows(folder / "history.csv")
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


@dataclasses.dataclass(frozen=True)
class Run:
    """What a run of the driver cost, and what it wrote."""
    folder: pathlib.Path
    cost: Cost
    history: dict[str, list[float]]
    summary: Any

    @property
    def seconds_per_step(self) -> float:
        """Of the whole process, with its set-up and its output."""
        return self.cost.seconds / self.history["step"][-1]

    @property
    def phase_drift(self) -> float:
        """The largest change of ∫φ, over its first value."""
        phase = self.history["phase_integral"]
        return max(abs(value / phase[0] - 1) for value in phase)

    @property
    def lowest_remainder(self) -> float:
        """The lowest Δn over the largest Δp. Where Δn ≥ 0 is a theorem, the solves may leave −1e-5."""
        return min(self.history["numerical_dissipation"][1:]) / max(self.history["physical_dissipation"])

    def iterations(self, kind: str) -> float:
        """For each step, of the kind "newton", "phase" or "flow"."""
        return float(self.summary["effort"][f"{kind}_iterations"] / self.summary["steps"])


def read_run(folder: pathlib.Path, cost: Cost) -> Run:
    return Run(folder, cost, read_history(folder), json.loads((folder / "summary.json").read_text(encoding="utf-8")))


def toml(value: object) -> str:
    """A Python value as TOML."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(str(value) if isinstance(value, pathlib.Path) else value, ensure_ascii=False)


def case_file(case: str | pathlib.Path) -> pathlib.Path:
    """A string is the name of a case in benchmarks/cases."""
    return CASES / f"{case}.toml" if isinstance(case, str) else case


def run(meniscus: pathlib.Path, case: str | pathlib.Path, out: pathlib.Path, settings: Mapping[str, object] = {}, *,
        steps: int | None = None, threads: int = 1, launcher: Sequence[Word] = (), verb: str = "run") -> Run:
    """Runs a case into `out`, without frames unless the settings ask for them, as in {"output.frames": 5}."""
    command = [*launcher, meniscus.resolve(), verb, case_file(case), "--out", out, "--overwrite", "--quiet",
               "--threads", str(threads)]
    for key, value in [("output.frames", 0), *settings.items()]:
        command += ["--set", f"{key}={toml(value)}"]
    return read_run(out, measure(command + ([] if steps is None else ["--steps", str(steps)]), threads))


def run_peer(case: str, out: pathlib.Path, scheme: str = "decoupled", steps: int = 21) -> tuple[float, Cost]:
    """The seconds for one step that the FEniCS peer prints, and the cost of its process."""
    cost = measure(["/usr/bin/python3", PEER, case_file(case), "--out", out, "--scheme", scheme, "--steps", str(steps)])
    return float(re.findall(r"^seconds_per_step (\S+)", cost.output, re.M)[-1]), cost


def peer_step(out: pathlib.Path) -> float:
    """The unit of time of the benchmarks: the peer's seconds for one step of sliding-150."""
    return run_peer("sliding-150", out)[0]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """In Markdown, with four digits of each float."""
    lines = [" | ".join(f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row)
             for row in (header, ["---"] * len(header), *rows)]
    return "\n".join(f"| {line} |" for line in lines)


def publish(name: str, text: str) -> None:
    """With --write, puts the text between `<!-- measured: NAME -->` and `<!-- end -->`, which stand once in docs."""
    if "--write" not in sys.argv:
        return
    block = re.compile(rf"(<!-- measured: {re.escape(name)} -->\n).*?(<!-- end -->)", re.S)
    pages = [page for page in (ROOT / "docs").rglob("*.md") if block.search(page.read_text(encoding="utf-8"))]
    if len(pages) != 1:
        raise RuntimeError(f"the manual needs one block `<!-- measured: {name} -->`, but has {len(pages)}")
    page = block.sub(lambda match: f"{match[1]}{text}\n\n{match[2]}", pages[0].read_text(encoding="utf-8"))
    pages[0].write_text(page, encoding="utf-8")


@dataclasses.dataclass(frozen=True)
class Figure:
    """A measured figure beside its bound, which is a least or a largest value. Without one, it is only shown."""
    what: str
    value: float
    unit: str
    least: float | None = None
    most: float | None = None
    note: str = ""
    shortfall: str = ""  # why it is known to lie beyond its bound: an expected failure

    @property
    def met(self) -> bool:
        return (self.least is None or self.value >= self.least) and (self.most is None or self.value <= self.most)

    @property
    def shown(self) -> str:
        return f"{self.value:,.0f}{self.unit}" if abs(self.value) >= 999.5 else f"{self.value:.3g}{self.unit}"


def publish_figures(name: str, figures: Iterable[Figure]) -> list[Figure]:
    """Publishes them as one table, without their bounds, and returns them."""
    listed = list(figures)
    publish(name, table(["quantity", "measured", "details"], [[one.what, one.shown, one.note] for one in listed]))
    return listed


def conclude(figures: Sequence[Figure], judge: bool = True) -> int:
    """Prints the figures, and returns the exit status.

    That is 1 if a figure lies beyond its bound, or if an expected failure no longer does and so should lose its mark.
    """
    def row(figure: Figure) -> list[str]:
        bounds = [f"{sign} {bound:g}{figure.unit}" for sign, bound in (("≥", figure.least), ("≤", figure.most))
                  if bound is not None]
        if figure.shortfall:
            verdict = "**passed unexpectedly**" if figure.met else f"expected failure: {figure.shortfall}"
        else:
            verdict = "passed" if figure.met else "**failed**"
        verdict = verdict if judge and bounds else "not judged"
        return [figure.what, ", ".join(bounds), figure.shown, verdict, figure.note]

    print(table(["what", "bound", "measured", "", "from"], map(row, figures)))
    return 1 if judge and any(figure.met == bool(figure.shortfall) for figure in figures) else 0
