"""What the studies share: running cases, reading their curves, tables, charts, and the command line."""
import argparse
import contextlib
import dataclasses
import functools
import pathlib
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import harness
import matplotlib.figure
import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]


@dataclasses.dataclass(frozen=True)
class Study:
    meniscus: pathlib.Path
    out: pathlib.Path
    quick: bool
    given_peer_step: float | None

    @staticmethod
    def start(options: argparse.Namespace) -> "Study":
        """With the options of harness.parser()."""
        options.out.mkdir(parents=True, exist_ok=True)
        return Study(options.meniscus, options.out, options.quick, getattr(options, "peer_step", None))

    @functools.cached_property
    def peer_step(self) -> float:
        return self.given_peer_step or harness.peer_step(self.out / "peer")

    def time(self, what: str, run: harness.Run, budget: float | None) -> Iterator[harness.Figure]:
        """The bound counts in steps of the peer, so that it holds on any machine. A quick study is never timed."""
        if not self.quick:
            yield harness.Figure(f"{what}, time", run.cost.seconds / self.peer_step, " peer steps", most=budget,
                                 note=effort(run))

    def write(self, name: str, **tables: object) -> pathlib.Path:
        """Writes a case file from its tables."""
        case = self.out / f"{name}.toml"
        case.write_text("".join(f"{key} = {harness.toml(table)}\n" for key, table in tables.items()), encoding="utf-8")
        return case

    def run(self, name: str, **tables: object) -> harness.Run:
        """Writes a case file from its tables, and runs it."""
        return harness.run(self.meniscus, self.write(name, **tables), self.out / name)

    def export(self, folder: str, name: str, *flags: str) -> None:
        """Draws a picture for the gallery from a subfolder, unless the study is quick."""
        if not self.quick:
            picture = self.out / f"gallery-{name}.png"
            harness.measure([self.meniscus.resolve(), "export", self.out / folder, picture, "--overwrite",
                             "--pixels", "640", *flags])
            publish_picture(picture)


def add_peer_step(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--peer-step", type=float, metavar="SECONDS", help="by default it is measured, with FEniCS")


def run_parts(description: str | None, parts: Mapping[str, Callable[[Study], Iterator[harness.Figure]]], *,
              timed: bool = False) -> int:
    """The main program of a study that has parts. It returns the exit status."""
    parser = harness.parser(description)
    parser.add_argument("--only", choices=parts, help="one of the parts")
    if timed:
        add_peer_step(parser)
    options = parser.parse_args()
    study = Study.start(options)
    return harness.conclude([figure for name, part in parts.items() if options.only in (None, name)
                             for figure in part(study)])


def column(run: harness.Run, name: str) -> Array:
    return np.array(run.history[name])


def on_boundary(run: harness.Run, boundary: str, name: str) -> Array:
    """A column of boundaries.csv, for each step."""
    rows = harness.read_rows(run.folder / "boundaries.csv")
    return np.array([float(row[name]) for row in rows if row["boundary"] == boundary])


def rounded(value: float, sign: str = "") -> str:
    """To two digits, or to a whole number if it has more. With the sign "+", a positive number shows it."""
    text = f"{value:{sign},.0f}" if abs(value) >= 9.95 or value == 0 else f"{value:{sign}#.2g}"
    return text.replace("e-0", "e-").replace("-", "−", value < 0)


def percent(value: float, sign: str = "") -> str:
    return rounded(value, sign) + "%"


def deviation(value: float, known: float) -> str:
    return percent(100 * (value / known - 1), "+")


def seconds(run: harness.Run) -> str:
    return rounded(run.cost.cpu_seconds)


def report(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a table. With --write, it also becomes the manual's block of this name."""
    text = harness.table(header, rows)
    print(text, end="\n\n", flush=True)
    harness.publish(name, text)


def publish_picture(path: pathlib.Path) -> None:
    """With --write, it replaces the manual's picture of the same name, if there is one."""
    shown = harness.ROOT / "docs" / "images" / path.name
    if "--write" in sys.argv and shown.exists():
        shutil.copyfile(path, shown)


def difference(what: str, value: float, known: float, bound: float | None, shortfall: str = "") -> harness.Figure:
    """In percent."""
    return harness.Figure(what, 100 * abs(value / known - 1), "%", most=bound, note=f"{value:.5g} against {known:.5g}",
                          shortfall=shortfall)


@dataclasses.dataclass
class Comparison:
    """A table of measured values beside their references. The subject goes before the names of its figures."""
    subject: str
    rows: list[list[str]] = dataclasses.field(default_factory=list)

    def relative(self, what: str, value: float, known: float, bound: float, shortfall: str = "") -> harness.Figure:
        self.rows.append([what, f"{value:.5g}", f"{known:.5g}", deviation(value, known)])
        return difference(f"{self.subject}, {what}", value, known, bound, shortfall)

    def angle(self, what: str, value: float, known: float, bound: float) -> harness.Figure:
        """In degrees."""
        self.rows.append([what, f"{value:.2f}°", f"{known:.2f}°", rounded(value - known, "+") + "°"])
        return harness.Figure(f"{self.subject}, {what}", abs(value - known), "°", most=bound,
                              note=f"{value:.2f}° against {known:.2f}°")

    def vanishing(self, what: str, value: float, unit: str, bound: float) -> harness.Figure:
        """Of a quantity that should be zero."""
        self.rows.append([what, rounded(value) + unit, "0", ""])
        return harness.Figure(f"{self.subject}, {what}", value, unit, most=bound)

    def report(self, name: str, first: str = "quantity") -> None:
        report(name, [first, "meniscus", "reference", "difference"], self.rows)


def volume_change(run: harness.Run) -> float:
    """The largest change of the inner fluid's volume, in percent."""
    volume = column(run, "drop_volume")
    return float(100 * np.abs(volume / volume[0] - 1).max())


def effort(run: harness.Run) -> str:
    return (f"{run.cost.seconds:.1f} s, {run.cost.cpu_seconds:.1f} s of CPU, {run.summary['steps']} steps, "
            f"{column(run, 'cells').mean():,.0f} cells")


def contacts(run: harness.Run, boundary: str, axis: str, count: int) -> Array:
    """A coordinate of this many contact points on a boundary, with a row for each step."""
    rows = [row for row in harness.read_rows(run.folder / "contacts.csv") if row["boundary"] == boundary]
    if [float(row["step"]) for row in rows] != [step for step in run.history["step"] for _ in range(count)]:
        raise RuntimeError(f"{run.folder}: the number of contact points on {boundary} is not {count} at every step")
    return np.array([float(row[axis]) for row in rows]).reshape(-1, count)


def contact(run: harness.Run, boundary: str, axis: str) -> Array:
    """The same for the one contact point on a boundary."""
    return contacts(run, boundary, axis, 1)[:, 0]


def thickness_of(run: harness.Run) -> float:
    return float(run.summary["case"]["interface"]["thickness"])


@contextlib.contextmanager
def charts(path: pathlib.Path, count: int) -> Iterator[list[Any]]:
    """Charts, two in a row, which are saved at the end."""
    columns, rows = min(count, 2), (count + 1) // 2
    figure = matplotlib.figure.Figure(figsize=(4.6 * columns, 3.2 * rows), layout="constrained")
    row = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    yield row
    for axes in row:
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=90)
    publish_picture(path)
