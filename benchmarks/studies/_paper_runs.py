"""The runs of the paper's studies. A finished run stays in the output folder, and serves every study that needs it."""
import dataclasses
import hashlib
import json
import pathlib
import sys
from collections.abc import Iterable, Sequence

import harness

POTENTIALS: dict[str, dict[str, object]] = {"W100": {"potential": "obstacle", "penalty": 100},
                                            "W10": {"potential": "obstacle", "penalty": 10},
                                            "poly2": {"potential": "poly2"}}
BUBBLE, RECEDING = "bubble-2", "receding"
SLIDING = {5: "sliding-005", 90: "sliding-090", 150: "sliding-150"}
RADIUS = 0.25


@dataclasses.dataclass(frozen=True)
class Setup:
    """The defaults are the paper's. bdf2 ignores the step, and `finest` asks for the adaptive mesh."""
    case: str
    scheme: str
    potential: str = "W100"
    step: float = 0.001
    thickness: float = 0.02
    finest: float | None = None

    @property
    def step_label(self) -> str:
        return "adaptive" if self.scheme == "bdf2" else str(self.step)

    @property
    def name(self) -> str:
        return f"{self.case}_{self.scheme}_{self.potential}_{self.step_label}_{self.thickness}_{self.finest or 'box'}"

    @property
    def label(self) -> str:
        return f"{self.scheme}, {self.potential}"


def settings(setup: Setup, quick: bool) -> dict[str, object]:
    """The quick form has far fewer cells, longer steps and an earlier end, and relaxes only the receding drop."""
    receding = setup.case == RECEDING
    thickness = 0.04 if quick and not receding else setup.thickness
    end = 1 if setup.case == SLIDING[90] else 2
    time: dict[str, object] = {"scheme": setup.scheme, "end": 0.256 if quick else end}
    if setup.scheme == "bdf2":
        time["tolerance"] = 1e-3 if quick else 2e-4
    else:
        time["step"] = setup.step * (8 if quick else 1)
    interface: dict[str, object] = {"thickness": thickness, "mobility": thickness / 1000}
    result: dict[str, object] = {"initial.relax": receding or not quick, "time": time,
                                 "interface": interface | POTENTIALS[setup.potential]}
    if quick:
        result["mesh.box"] = {"min": [0, 0], "max": [0.5, 2], "cells": [4, 16] if setup.finest else [12, 48]}
    elif setup.finest and not receding:
        result["mesh.box.cells"] = [10, 40]
    if setup.finest:
        result["mesh.adapt.finest"] = thickness if quick else setup.finest
    if receding:
        # Half of a drop in the middle of a level plate. Its share of the box, which relaxing dissolves it into, stays.
        time["end"] = 0.064 if quick else 0.2
        result |= {"mesh.box": {"min": [0, 0], "max": [0.5, 1], "cells": [4, 8] if quick else [10, 20]},
                   "initial.drop.0.center": [0, 0], "boundary.ymin": {"type": "free-slip"},
                   "fluids.gravity": [-0.98, 0]}
    return result


@dataclasses.dataclass
class Lab:
    """Where the studies run, and the runs that they have asked for."""
    meniscus: pathlib.Path
    out: pathlib.Path
    quick: bool
    runs: dict[Setup, harness.Run] = dataclasses.field(default_factory=dict)

    def run(self, setup: Setup) -> harness.Run:
        if setup not in self.runs:
            self.runs[setup] = self.load_or_run(setup)
        return self.runs[setup]

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """For a table that the manual leaves out. It is printed, and saved as NAME.md."""
        text = harness.table(header, rows) + "\n"
        (self.out / f"{name}.md").write_text(text, encoding="utf-8")
        print(text)

    def load_or_run(self, setup: Setup) -> harness.Run:
        """An earlier run counts only if its program, its case file and its settings were the same."""
        case = harness.case_file(SLIDING[150] if setup.case == RECEDING else setup.case)
        changes, folder = settings(setup, self.quick), self.out / "runs" / setup.name
        key = hashlib.sha256(self.meniscus.read_bytes() + case.read_bytes() + json.dumps(changes).encode()).hexdigest()
        receipt = folder / "receipt.json"
        if receipt.exists() and (saved := json.loads(receipt.read_text(encoding="utf-8")))["key"] == key:
            return harness.read_run(folder, harness.Cost(**saved["cost"]))
        receipt.unlink(missing_ok=True)
        run = harness.run(self.meniscus, case, folder, changes)
        receipt.write_text(json.dumps({"key": key, "cost": dataclasses.asdict(run.cost)}), encoding="utf-8")
        print(f"{setup.name}: {run.summary['steps']} steps, {run.cost.cpu_seconds:.1f} s", file=sys.stderr, flush=True)
        return run
