"""Runs the study that the argument names in its quick form, into a temporary folder. MENISCUS names the driver."""
import os
import pathlib
import subprocess
import sys
import tempfile

if __name__ == "__main__":
    benchmarks = pathlib.Path(__file__).resolve().parents[2] / "benchmarks"
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, sys.argv[1], "--quick", "--meniscus", os.environ["MENISCUS"], "--out", folder]
        sys.exit(subprocess.call(command, env=os.environ | {"PYTHONPATH": str(benchmarks)}))
