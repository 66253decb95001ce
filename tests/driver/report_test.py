"""Opens the reports of small runs in headless Chromium. MENISCUS names the driver; CHROMIUM may name the browser."""
import base64
import csv
import html
import json
import os
import pathlib
import re
import shutil
import struct
import subprocess
import tempfile
import unittest
from typing import Any

from units_test import OTHERS, Units, case as case_in

BROWSER = shutil.which(os.environ.get("CHROMIUM", "chromium"))
PROBE = pathlib.Path(__file__).with_name("report_probe.js").read_text(encoding="utf-8")

PHYSICS = """
[fluids]
inner = { density = 10.0, viscosity = 1.0 }
outer = { density = 1.0, viscosity = 0.1 }
surface_tension = 2.0
gravity = GRAVITY
[interface]
thickness = 0.08
[time]
scheme = "decoupled"
step = 0.02
end = 0.4
[output]
frames = 4
"""

SLIDING = PHYSICS.replace("GRAVITY", "[0, -10]") + """
[mesh]
box = { min = [0, 0], max = [1, 2], cells = [12, 24] }
[[initial.drop]]
center = [0, 1.4]
radius = 0.4
[boundary]
xmin = { type = "wall", contact_angle = 100, friction = 1 }
xmax = { type = "free-slip" }
ymin = { type = "no-slip" }
ymax = { type = "no-slip" }
"""

ROUND = PHYSICS.replace("GRAVITY", "[0, -10]") + """
[mesh]
box = { min = [0, 0], max = [1, 1], cells = [12, 12] }
axisymmetric = true
[[initial.drop]]
center = [0, 0]
radius = 0.5
[boundary]
ymin = { type = "wall", contact_angle = 60, friction = 1 }
xmax = { type = "free-slip" }
ymax = { type = "free-slip" }
"""

SOLID = PHYSICS.replace("GRAVITY", "[5, 0, -5]") + """
[mesh]
box = { min = [0, 0, 0], max = [1.2, 1.2, 0.6], cells = [6, 6, 3] }
periodic = ["x", "y"]
[[initial.drop]]
center = [0.6, 0.6, 0]
radius = 0.45
[boundary]
zmin = { type = "wall", contact_angle = 70, friction = 1 }
zmax = { type = "free-slip" }
"""

HOSTILE = "=</script><img src=x onerror=fail()><!--, é & /*DATA*/"

NAMED = PHYSICS.replace("GRAVITY", "[0, 0]") + f"""
[mesh]
file = "square.msh"
[initial]
shape = "0.4 - x"
[boundary]
"{HOSTILE}" = {{ type = "wall", contact_angle = 1.5 }}
unnamed = {{ type = "no-slip" }}
"""


def square_mesh(name: str, n: int = 4) -> str:
    """The unit square in Gmsh's format 2.2, with a name for its lower side."""
    nodes = [f"{i + 1} {i % (n + 1) / n} {i // (n + 1) / n} 0" for i in range((n + 1) ** 2)]
    cells = [f"1 2 1 1 {i + 1} {i + 2}" for i in range(n)]
    for a in (1 + row * (n + 1) + column for row in range(n) for column in range(n)):
        cells += [f"2 2 2 2 {a} {a + 1} {a + n + 2}", f"2 2 2 2 {a} {a + n + 2} {a + n + 1}"]
    sections = {"PhysicalNames": [f'1 1 "{name}"'], "Nodes": nodes,
                "Elements": [f"{i + 1} {cell}" for i, cell in enumerate(cells)]}
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${title}", str(len(lines)), *lines, f"$End{title}\n"]) for title, lines in sections.items())


def values_of(curve: str) -> list[float]:
    return [value for _, value in struct.iter_unpack("<dd", base64.b64decode(curve))]


@unittest.skipUnless(BROWSER, "Chromium is not installed")
class ReportTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = pathlib.Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder, ignore_errors=True)
        self.out = self.folder / "out"

    def run_case(self, case: str, *options: str, status: int = 0) -> None:
        (self.folder / "case.toml").write_text(case, encoding="utf-8")
        command = [os.environ["MENISCUS"], "run", str(self.folder / "case.toml"), "--out", str(self.out), *options]
        result = subprocess.run([*command, "--threads", "1"], capture_output=True, text=True, timeout=300)
        self.assertEqual(result.returncode, status, result.stderr)

    def table(self, name: str) -> list[dict[str, str]]:
        with open(self.out / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def open_report(self) -> Any:
        """What report_probe.js finds in a copy of the page that lies away from the other results."""
        page = (self.out / "report.html").read_text(encoding="utf-8")
        copy = self.folder / "copy.html"
        copy.write_text(page.replace("</title>", f"</title><script>{PROBE}</script>", 1), encoding="utf-8")
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", f"--user-data-dir={self.folder / 'profile'}",
                 "--window-size=1300,900", "--virtual-time-budget=5000", "--dump-dom"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        dom = subprocess.run([str(BROWSER), *flags, copy.as_uri()], capture_output=True, timeout=300).stdout.decode()
        match = re.search(r'<pre id="findings">(.*?)</pre>', dom, re.DOTALL)
        assert match, "the page did not finish loading"
        found = json.loads(html.unescape(match[1]))
        self.assertEqual(found["errors"], [])
        self.assertNotRegex(found["text"], r"NaN|undefined|\bnull\b|\[object")
        return found

    def test_a_resumed_run_plays_from_start_to_end(self) -> None:
        self.run_case(SLIDING, "--steps", "10")
        self.run_case(SLIDING, "--resume")
        found, history = self.open_report(), self.table("history.csv")
        self.assertEqual([frame["clock"] for frame in found["frames"]], [f"t = {i / 10:g}" for i in range(5)])
        self.assertGreater(found["played"], 1)

        # The blue pixels sink as far as the drop does, measured in the size of the drop at the start.
        first, last = found["frames"][0], found["frames"][-1]
        pixel = (float(history[0]["drop_volume"]) / first["area"]) ** 0.5
        fall = float(history[0]["drop_centroid_y"]) - float(history[-1]["drop_centroid_y"])
        self.assertGreater(fall, 0.05)
        self.assertAlmostEqual((last["y"] - first["y"]) * pixel, fall, delta=0.1 * fall)

        self.assertIn("The energy inequality held", found["text"])
        self.assertLessEqual({"Energy", "Energy ledger", "Speed", "Contact points", "Contact angles"},
                             set(found["charts"]))
        self.assertEqual(values_of(found["data"]["history"]["curves"]["energy"]),
                         [float(row["energy"]) for row in history])
        angles = [float(row["angle"]) for row in self.table("contacts.csv")]
        self.assertEqual([values_of(track["curves"]["angle"]) for track in found["data"]["contacts"]["tracks"]],
                         [angles[0::2], angles[1::2]])

    def test_an_axisymmetric_drop_is_mirrored_also_without_frames(self) -> None:
        self.run_case(ROUND, "--set", "output.frames=0", "--steps", "3")
        found = self.open_report()
        self.assertTrue(found["frames"])
        for frame in found["frames"]:
            self.assertAlmostEqual(frame["x"], found["width"] / 2, delta=2)

    def test_a_drop_of_micrometres_looks_the_same(self) -> None:
        pictures = []
        for units in Units(), OTHERS[0]:
            self.run_case(case_in(units, adapt=True, fixed=False), "--overwrite")
            found = self.open_report()
            self.assertLessEqual({"Time step", "Mesh"}, set(found["charts"]))
            pictures.append([frame["y"] for frame in found["frames"]])
        self.assertEqual(len(pictures[1]), 3)
        for plain, small in zip(*pictures):
            self.assertAlmostEqual(plain, small, delta=1)

    def test_a_3d_drop_moves_and_turns(self) -> None:
        self.run_case(SOLID, "--set", "time.end=0.16")
        found = self.open_report()
        self.assertGreater(found["frames"][-1]["x"], found["frames"][0]["x"] + 2)
        self.assertGreater(found["from_above"]["area"], 1.05 * found["frames"][-1]["area"])
        self.assertIn("Contact line", found["charts"])

    def test_names_stay_text_and_warnings_show(self) -> None:
        (self.folder / "square.msh").write_text(square_mesh(HOSTILE), encoding="utf-8")
        self.run_case(NAMED, "--steps", "2")
        found = self.open_report()
        self.assertIn(f"wall: {HOSTILE}", found["text"])
        self.assertEqual({track["boundary"] for track in found["data"]["contacts"]["tracks"]}, {HOSTILE})
        self.assertEqual(found["images"], 0)
        warnings = json.loads((self.out / "summary.json").read_text(encoding="utf-8"))["warnings"]
        self.assertTrue(warnings)
        for warning in warnings:
            self.assertIn(warning, found["text"])

    def test_a_failed_run_says_so_and_shows_what_it_has(self) -> None:
        # The lid has no velocity in step 7 alone, which the checks before the run do not foresee.
        lid = 'ymax = { type = "no-slip", velocity = ["sqrt(abs(t - 0.14) - 0.001)", 0] }'
        self.run_case(SLIDING.replace('ymax = { type = "no-slip" }', lid), status=1)
        found = self.open_report()
        self.assertIn("The run failed after step 6", found["text"])
        self.assertGreater(len(found["frames"]), 1)


if __name__ == "__main__":
    unittest.main()
