#!/usr/bin/python3
"""Runs the cases in examples/cases, unless a finished run is in the output folder, and draws a picture of each."""
import argparse
import json
import pathlib
import subprocess
import sys

from matplotlib import rcParams
from pictures import PICTURES
from style import TYPE, save

ROOT = pathlib.Path(__file__).resolve().parents[2]


def is_finished(run: pathlib.Path) -> bool:
    """A run that --steps cut short is `done` too, so its time counts as well."""
    if not (run / "summary.json").exists() or not (run / "fields.pvd").exists():
        return False
    summary = json.loads((run / "summary.json").read_text(encoding="utf-8"))
    return bool(summary["status"] == "done" and summary["time"] >= (1 - 1e-9) * summary["case"]["time"]["end"])


def run_case(meniscus: pathlib.Path, name: str, run: pathlib.Path) -> None:
    if not meniscus.is_file():
        sys.exit(f"{meniscus} is missing; make it with ./run build, or name another with --meniscus")
    case = ROOT / "examples" / "cases" / f"{name}.toml"
    if subprocess.call([meniscus.resolve(), "run", case, "--out", run, "--overwrite"]) != 0:
        sys.exit(f"the run of {name} did not finish")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"by default all of: {', '.join(PICTURES)}")
    parser.add_argument("--meniscus", type=pathlib.Path, default=ROOT / "build" / "meniscus", metavar="PATH",
                        help="the driver (default: build/meniscus)")
    parser.add_argument("--out", type=pathlib.Path, default=ROOT / "out" / "gallery", metavar="FOLDER",
                        help="holds a folder for each run (default: out/gallery)")
    parser.add_argument("--images", type=pathlib.Path, default=ROOT / "docs" / "images", metavar="FOLDER",
                        help="gets the pictures (default: docs/images)")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in PICTURES]:
        parser.error(f"there is no picture of {', '.join(unknown)}; choose from {', '.join(PICTURES)}")
    rcParams.update(TYPE)
    options.images.mkdir(parents=True, exist_ok=True)
    for name in options.names or PICTURES:
        run = options.out / name
        if not is_finished(run):
            run_case(options.meniscus, name, run)
        picture = options.images / ("demo.png" if name == "demo" else f"gallery-{name}.png")
        save(PICTURES[name](run), picture)
        print(picture)


if __name__ == "__main__":
    main()
