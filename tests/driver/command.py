"""What the tests of the `meniscus` command share. The environment variable MENISCUS names the program."""
import csv
import json
import os
import pathlib
import subprocess
import tempfile
import time
import unittest
from typing import Any, Callable
from xml.etree import ElementTree

CASE = pathlib.Path(__file__).with_name("drop.toml").read_text(encoding="utf-8")

SQUARE = """$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 "NAME"\n$EndPhysicalNames
$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 0.5 0.5 0\n$EndNodes
$Elements\n5\n1 1 2 1 1 1 2\n2 2 2 9 1 1 2 5\n3 2 2 9 1 2 3 5\n4 2 2 9 1 3 4 5\n5 2 2 9 1 4 1 5\n$EndElements\n"""


def sets(*settings: str) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


# One step of bdf2 that is far too long.
SPOILT = sets("time={scheme='bdf2', step=0.3, end=0.3}", "interface.mobility=1e-7", "fluids.inner.viscosity=1",
              "fluids.outer.viscosity=0.1")


def rows(path: pathlib.Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def summary(folder: pathlib.Path) -> Any:
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def frames(folder: pathlib.Path) -> list[tuple[float, pathlib.Path]]:
    series = ElementTree.parse(folder / "fields.pvd").iter("DataSet")
    return [(float(frame.attrib["timestep"]), folder / frame.attrib["file"]) for frame in series]


def contents(folder: pathlib.Path) -> dict[str, bytes]:
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wait_for(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the run never got there")
        time.sleep(0.001)


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.root = pathlib.Path(scratch.name)
        self.program = os.path.abspath(os.environ["MENISCUS"])
        self.case = self.root / "drop.toml"
        self.case.write_text(CASE, encoding="utf-8")
        self.out = self.root / "out"

    def call(self, *words: str, status: int = 0, **options: Any) -> "subprocess.CompletedProcess[str]":
        result = subprocess.run([self.program, *words], capture_output=True, encoding="utf-8", cwd=self.root,
                                timeout=300, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def run_words(self, *words: str, out: str = "out") -> list[str]:
        return ["run", str(self.case), "--out", str(self.root / out), "--threads", "1", *words]

    def run_case(self, *words: str, out: str = "out", status: int = 0, **options: Any) -> str:
        """Returns what it wrote to standard error."""
        return self.call(*self.run_words(*words, out=out), status=status, **options).stderr

    def start(self, *words: str, stderr: int = subprocess.DEVNULL) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen([self.program, *self.run_words(*words)], stderr=stderr)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def assert_same_results(self, folder: pathlib.Path, expected: pathlib.Path) -> None:
        """The same files, and the same bytes in all that do not tell the time on the clock."""
        ours, theirs = contents(folder), contents(expected)
        self.assertEqual(sorted(ours), sorted(theirs))
        timed = {"summary.json", "report.html", "checkpoint"}
        self.assertEqual([name for name in ours.keys() - timed if ours[name] != theirs[name]], [])
        for key in "status", "steps", "time", "warnings", "energy_inequality":
            self.assertEqual(summary(folder)[key], summary(expected)[key])
