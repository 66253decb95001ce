"""Runs that were saved in the first version of the checkpoint's format go on in this release.

To make them again, which only a release that still writes that version may do:
    MENISCUS=build/meniscus python3 tests/driver/version_1_test.py --remake
"""
import os
import pathlib
import shutil
import subprocess
import sys
import unittest

from command import CommandTest, frames, rows

SAVED = pathlib.Path(__file__).with_name("version_1")
HEADER = b"meniscus checkpoint\n\x01\0\0\0"
COLUMNS = "energy", "kinetic_energy", "wall_energy", "centroid_y", "velocity_y", "stretching"


def remake(name: str) -> None:
    out = SAVED / name
    command = [os.environ["MENISCUS"], "run", str(SAVED / f"{name}.toml"), "--out", str(out), "--threads", "1",
               "--overwrite", "--quiet"]
    subprocess.run(command, check=True)
    whole = shutil.copy(out / "history.csv", SAVED / f"{name}.csv")
    subprocess.run([*command, "--steps", str(len(rows(whole)) // 2)], check=True)
    for unneeded in "report.html", ".lock":
        (out / unneeded).unlink()


class FirstVersion(CommandTest):
    def resume(self, name: str) -> tuple[list[dict[str, str]], list[dict[str, str]]]:
        """The history that it gives now, and the one that it gave then."""
        self.assertTrue((SAVED / name / "checkpoint").read_bytes().startswith(HEADER))
        shutil.copytree(SAVED / name, self.out)
        self.case = SAVED / f"{name}.toml"
        half = rows(self.out / "history.csv")
        self.assertIn(f"resuming after step {len(half) - 1},", self.run_case("--resume"))
        found, expected = rows(self.out / "history.csv"), rows(SAVED / f"{name}.csv")
        self.assertEqual(found[:len(half)], half)
        # It keeps its columns. A row with more cells would have the key None, and one with fewer that value.
        self.assertNotIn("content", found[0])
        self.assertEqual({tuple(row) for row in found}, {tuple(expected[0])})
        self.assertNotIn(None, found[-1].values())
        self.assertEqual([int(row["step"]) for row in found], list(range(len(found))))
        self.assertEqual(found[-1]["t"], expected[-1]["t"])
        self.assertAlmostEqual(float(found[-1]["phase_integral"]), float(half[0]["phase_integral"]), 10)
        return found, expected

    def assert_near(self, row: dict[str, str], expected: list[dict[str, str]], step: int, share: float) -> None:
        for column in COLUMNS:
            values = [float(one[column]) for one in expected]
            self.assertAlmostEqual(float(row[column]), values[step], delta=share * (max(values) - min(values)),
                                   msg=column)

    def test_fixed_steps(self) -> None:
        found, expected = self.resume("fixed")
        self.assertEqual(len(found), len(expected))
        for step, row in enumerate(found):
            self.assert_near(row, expected, step, 1e-4)
        self.assertEqual([(time, file.exists()) for time, file in frames(self.out)], [(0, True), (0.24, True)])

    def test_adaptive_steps_and_mesh(self) -> None:
        """A later release may choose other steps and cells, so only the ends must agree, and less closely."""
        found, expected = self.resume("adaptive")
        self.assert_near(found[-1], expected, -1, 1e-2)


if __name__ == "__main__":
    if sys.argv[1:] == ["--remake"]:
        remake("fixed")
        remake("adaptive")
    else:
        unittest.main()
