"""Opens the reports of small runs in headless Chromium. MENISCUS names the driver; CHROMIUM may name the browser."""
import base64
import html
import json
import os
import pathlib
import re
import shutil
import struct
import subprocess
import unittest
from typing import Any

from command import SPOILT, SQUARE, CommandTest, rows, sets, summary
from units_test import OTHERS, Units, case as case_in

BROWSER = shutil.which(os.environ.get("CHROMIUM", "chromium"))
PROBE = pathlib.Path(__file__).with_name("report_probe.js").read_text(encoding="utf-8")

SLIDING = sets("fluids.gravity=[0, -10]", "time.step=0.02", "time.end=0.4")
ROUND = sets("mesh.axisymmetric=true", "boundary.xmin={type='free-slip'}", "initial.drop.0.center=[0, 0]",
             "boundary.ymin={type='wall', contact_angle=60}")
SOLID = sets("mesh={box={min=[0, 0, 0], max=[1.2, 1.2, 0.6], cells=[6, 6, 3]}, periodic=['x', 'y']}",
             "fluids.gravity=[5, 0, -5]", "interface.thickness=0.08",
             "initial.drop.0={center=[0.6, 0.6, 0], radius=0.45}",
             "boundary={zmin={type='wall', contact_angle=70, friction=1}, zmax={type='free-slip'}}",
             "time.step=0.02", "time.end=0.16")
HOSTILE = "=</script><img src=x onerror=fail()><!--, é & /*DATA*/"


def values_of(curve: str) -> list[float]:
    return [value for _, value in struct.iter_unpack("<dd", base64.b64decode(curve))]


@unittest.skipUnless(BROWSER, "Chromium is not installed")
class Report(CommandTest):
    def open_report(self) -> Any:
        """What report_probe.js finds in a copy of the page that lies away from the other results."""
        page = (self.out / "report.html").read_text(encoding="utf-8")
        copy = self.root / "copy.html"
        copy.write_text(page.replace("</title>", f"</title><script>{PROBE}</script>", 1), encoding="utf-8")
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", f"--user-data-dir={self.root / 'profile'}",
                 "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1300,900", "--virtual-time-budget=5000",
                 "--dump-dom"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        dom = subprocess.run([str(BROWSER), *flags, copy.as_uri()], capture_output=True, timeout=300).stdout.decode()
        match = re.search(r'<pre id="findings">(.*?)</pre>', dom, re.DOTALL)
        assert match, "the page did not finish loading"
        found = json.loads(html.unescape(match[1]))
        self.assertEqual(found["errors"], [])
        self.assertNotRegex(found["text"], r"NaN|undefined|\bnull\b|\[object")
        return found

    def test_a_resumed_run_plays_from_start_to_end(self) -> None:
        self.run_case(*SLIDING, "--steps", "10")
        self.run_case(*SLIDING, "--resume")
        found, history = self.open_report(), rows(self.out / "history.csv")
        self.assertEqual([frame["clock"] for frame in found["frames"]], [f"t = {i / 10:g}" for i in range(5)])
        self.assertGreater(found["played"], 1)

        # The blue pixels sink as far as the drop does, measured in the size of the drop at the start.
        first, last = found["frames"][0], found["frames"][-1]
        pixel = (float(history[0]["drop_volume"]) / first["area"]) ** 0.5
        fall = float(history[0]["drop_centroid_y"]) - float(history[-1]["drop_centroid_y"])
        self.assertGreater(fall, 0.05)
        self.assertAlmostEqual((last["y"] - first["y"]) * pixel, fall, delta=0.1 * fall)

        self.assertEqual(found["verdict"], ["The energy inequality held in every step", "notice good"])
        self.assertLessEqual({"drop along x", "drop along y"}, set(found["charts"]["Speed"]))
        self.assertLessEqual({"Energy", "Energy ledger", "Speed", "Contact points", "Contact angles"},
                             set(found["charts"]))
        self.assertEqual(values_of(found["data"]["history"]["curves"]["energy"]),
                         [float(row["energy"]) for row in history])
        angles = [float(row["angle"]) for row in rows(self.out / "contacts.csv")]
        self.assertEqual([values_of(track["curves"]["angle"]) for track in found["data"]["contacts"]["tracks"]],
                         [angles[0::2], angles[1::2]])

    def test_an_axisymmetric_drop_is_mirrored_also_without_frames(self) -> None:
        self.run_case(*ROUND, "--set", "output.frames=0", "--steps", "3")
        found = self.open_report()
        self.assertTrue(found["frames"])
        for frame in found["frames"]:
            self.assertAlmostEqual(frame["x"], found["width"] / 2, delta=2)
        self.assertEqual(found["charts"]["Speed"], ["drop along the axis", "largest speed"])
        self.assertEqual(found["charts"]["Centroid"], ["along the axis"])
        self.assertEqual(found["charts"]["Contact points"], ["ymin, radius"])

    def test_a_slight_gain_of_energy_looks_unlike_a_spoilt_run(self) -> None:
        for words, title, tone in [(sets("time.scheme=bdf2"), "missed only slightly", "plain"),
                                   (SPOILT, "broken", "bad")]:
            self.run_case("--overwrite", *words)
            found = self.open_report()
            self.assertEqual(found["verdict"], [f"The energy inequality was {title}", f"notice {tone}"])
            self.assertIn("% of the most that a step dissipated", found["text"])

    def test_a_drop_of_micrometres_looks_the_same(self) -> None:
        pictures = []
        for units in Units(), OTHERS[0]:
            self.case.write_text(case_in(units, adapt=True, fixed=False), encoding="utf-8")
            self.run_case("--overwrite")
            found = self.open_report()
            self.assertLessEqual({"Time step", "Mesh"}, set(found["charts"]))
            pictures.append([frame["y"] for frame in found["frames"]])
        self.assertEqual(len(pictures[1]), 3)
        for plain, small in zip(*pictures):
            self.assertAlmostEqual(plain, small, delta=1)

    def test_a_3d_drop_moves_and_turns(self) -> None:
        self.run_case(*SOLID)
        found = self.open_report()
        self.assertGreater(found["frames"][-1]["x"], found["frames"][0]["x"] + 2)
        self.assertGreater(found["from_above"]["area"], 1.05 * found["frames"][-1]["area"])
        self.assertIn("Contact line", found["charts"])
        self.assertIn("crosses a periodic side", found["text"])

    def test_names_stay_text_and_warnings_show(self) -> None:
        (self.root / "square.msh").write_text(SQUARE.replace("NAME", HOSTILE), encoding="utf-8")
        self.run_case("--steps", "2", *sets(
            "mesh={file='square.msh'}", "initial={shape='0.4 - x'}",
            f"boundary={{'{HOSTILE}'={{type='wall', contact_angle=1.5}}, unnamed={{type='no-slip'}}}}"))
        found = self.open_report()
        self.assertIn(f"wall: {HOSTILE}", found["text"])
        self.assertEqual({track["boundary"] for track in found["data"]["contacts"]["tracks"]}, {HOSTILE})
        self.assertEqual(found["images"], 0)
        warnings = summary(self.out)["warnings"]
        self.assertTrue(warnings)
        for warning in warnings:
            self.assertIn(warning, found["text"])

    def test_a_failed_run_says_so_and_shows_what_it_has(self) -> None:
        # The lid has no velocity in step 7 alone, which the checks before the run do not foresee.
        self.run_case(*SLIDING, *sets("boundary.ymax.velocity=['sqrt(abs(t - 0.14) - 0.001)', 0]"), status=1)
        found = self.open_report()
        self.assertIn("The run failed after step 6", found["text"])
        self.assertGreater(len(found["frames"]), 1)


if __name__ == "__main__":
    unittest.main()
