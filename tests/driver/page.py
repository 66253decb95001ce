"""What the tests of report.html share."""
import pathlib
import shutil
import unittest
from typing import Any

from browser import PROGRAM, Browser, Place
from command import CommandTest, sets

PROBE = pathlib.Path(__file__).with_name("report_probe.js").read_text(encoding="utf-8")

SLIDING = sets("fluids.gravity=[0, -10]", "time.step=0.02", "time.end=0.4")
SOLID = sets("mesh={box={min=[0, 0, 0], max=[1.2, 1.2, 0.6], cells=[6, 6, 3]}, periodic=['x', 'y']}",
             "fluids.gravity=[5, 0, -5]", "interface.thickness=0.08",
             "initial.drop.0={center=[0.6, 0.6, 0], radius=0.45}",
             "boundary={zmin={type='wall', contact_angle=70, friction=1}, zmax={type='free-slip'}}",
             "time.step=0.02", "time.end=0.16")


@unittest.skipUnless(PROGRAM, "Chromium is not installed")
class PageTest(CommandTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser(PROBE)
        cls.addClassCleanup(cls.browser.close)

    def open_report(self, phone: bool = False) -> Any:
        """What report_probe.js finds in a copy of the page that lies away from the other results."""
        self.browser.open(pathlib.Path(shutil.copy(self.out / "report.html", self.root / "copy.html")), phone)
        found = self.browser.value("probe.explore()")
        self.assertEqual(found["errors"], [])
        self.assertNotRegex(found["text"], r"NaN|undefined|Infinity|\bnull\b|\[object|\d{11}")
        self.assertLessEqual(found["page_width"], 375 if phone else 1300)
        for frame in found["frames"]:
            self.assertEqual(frame["clocks"], [frame["clock"]])
        return found

    def place_on(self, chart: str, share: float) -> Place:
        place: Place = self.browser.value(f"probe.placeOn('{chart}', {share})")
        self.browser.settle()
        return place

    def moment(self) -> Any:
        """What the page shows, with the time on which all its clocks must agree."""
        shown = self.browser.value("probe.moment()")
        self.assertEqual(shown["clocks"], [shown["clock"]])
        return shown | {"time": float(shown["clock"].removeprefix("t = ").replace("−", "-"))}
