"""Heat, a surfactant and Carreau's law through the command."""
import math
import pathlib
import unittest

from command import frames, rows, sets, summary
from page import PageTest

ALL = pathlib.Path(__file__).with_name("every_key") / "physics.toml"
SOAPY = pathlib.Path(__file__).resolve().parents[2] / "examples" / "cases" / "soapy-drop.toml"


class PhysicsTest(PageTest):
    def setUp(self):
        super().setUp()
        self.case.write_bytes(ALL.read_bytes())

    def test_a_resumed_run_is_the_same(self):
        for scheme in "bdf2", "midpoint":
            words = sets(f"time.scheme={scheme}", "time.end=2e-3")
            self.run_case("--overwrite", *words, out="whole")
            self.run_case("--overwrite", "--steps", "5", *words)
            self.run_case("--resume", *words)
            self.assert_same_results(self.out, self.root / "whole")

    def test_the_fields_reach_the_frames_the_probes_the_report_and_a_figure(self):
        self.run_case(*sets("output.probe=[{name='wall', at=[3e-3, 0]}, {name='drop', at=[1.5e-3, 2e-4]}]"))
        wall, drop = rows(self.out / "probes.csv")[-2:]
        self.assertAlmostEqual(float(wall["temperature"]), 293.5, places=6)
        self.assertAlmostEqual(float(wall["concentration"]), 1e-3, delta=1e-4)
        self.assertEqual(float(drop["concentration"]), 0)
        for name in "temperature", "concentration", "coverage", "tension", "viscosity", "shear_rate":
            self.assertIn(f'Name="{name}"'.encode(), frames(self.out)[-1][1].read_bytes())
        self.assertLessEqual({"Temperature", "Surfactant", "Surface tension", "Viscosity"},
                             set(self.open_report()["charts"]))
        self.assertEqual(self.browser.value("highest.textContent"), "295 K")
        self.call("export", str(self.out), "figure.svg", "--field", "temperature")
        self.assertIn(">295 K<", (self.root / "figure.svg").read_text(encoding="utf-8"))
        self.assertIn("`coverage`", self.call("export", str(self.out), "a.svg", "--field", "coverag", status=2).stderr)

    def test_the_next_run_starts_with_the_fields_of_this_one(self):
        self.run_case(out="first")
        self.run_case("--steps", "1", *sets("initial.from=first"))
        last, start = rows(self.root / "first" / "history.csv")[-1], rows(self.out / "history.csv")[0]
        self.assertAlmostEqual(float(start["mean_temperature"]), float(last["mean_temperature"]), delta=0.01)
        self.assertAlmostEqual(float(start["surfactant_total"]) / float(last["surfactant_total"]), 1, delta=0.01)

    def test_a_drop_that_hits_a_hot_wall_warms_no_further_than_the_wall(self):
        self.case.write_bytes(SOAPY.with_name("drop-impact.toml").read_bytes())
        for scheme in "bdf2", "midpoint":
            self.run_case("--overwrite", "--steps", "500", *sets(
                "interface.resolution=12", "time.end=6e-4", f"time.scheme={scheme}", "boundary.ymin.temperature=350",
                "heat={inner={conductivity=0.6, capacity=4182}, outer={conductivity=0.026, capacity=1005},"
                "initial=293, reference=293, tension_slope=-1.5e-4}"))
            last = rows(self.out / "history.csv")[-1]
            self.assertAlmostEqual(float(last["t"]), 6e-4)
            for name, bound in ("min_temperature", 293), ("max_temperature", 350):
                self.assertAlmostEqual(float(last[name]), bound, places=4)
            self.assertLess(float(last["mean_temperature"]), 300)

    def test_a_surfactant_hardly_shortens_the_steps_of_a_slow_drop(self):
        self.case.write_bytes(SOAPY.read_bytes())
        steps = []
        for coverage in 0, 0.1:
            self.run_case("--overwrite", "--steps", "300",
                          *sets("time.end=0.3", "output.frames=0", f"surfactant.coverage={coverage}"))
            steps.append(summary(self.out)["steps"])
        self.assertLess(steps[1], 2 * steps[0])

    def test_a_tension_slope_of_zero_is_the_same_as_none(self):
        self.case.write_bytes(SOAPY.with_name("demo.toml").read_bytes())
        heat = "heat={inner={conductivity=0.6, capacity=4182}, outer={conductivity=0.026, capacity=1005}, initial=293"
        none, zero, some = (self.call("check", str(self.case), *sets(heat + end)).stdout
                            for end in ("}", ", tension_slope=0}", ", reference=293, tension_slope=-1e-4}"))
        self.assertEqual(zero, none)
        self.assertNotEqual(some, none)

    def test_check_prints_the_numbers_of_each(self):
        text = self.call("check", str(self.case)).stdout
        for name in "thinning, inner", "Marangoni", "Péclet, solvent":
            self.assertIn(name, text)
        self.assertRegex(text, r"Prandtl +\d")

    def test_the_floor_of_the_tension_is_a_warning(self):
        self.case.write_bytes(SOAPY.read_bytes())
        text = self.run_case("--steps", "2", *sets("interface.resolution=8", "surfactant.coverage=0.999"))
        self.assertIn("floor", text)
        self.assertIn("floor", " ".join(summary(self.out)["warnings"]))
        self.assertTrue(math.isclose(float(rows(self.out / "history.csv")[0]["mean_tension"]), 0.05 * 0.03))

    def test_wrong_input_names_its_key(self):
        for setting, cause in (("fluids.inner.viscosity.index=0", "index"), ("fluids.inner.viscosity.law=x", "carreau"),
                               ("heat.inner.conductivity=-1", "conductivity"), ("surfactant.coverage=1", "coverage"),
                               ("surfactant.concentration='x - 1'", "concentration"),
                               ("surfactant.soluble_in=both", "neither"), ("heat.initial='log(x)'", "initial"),
                               ("boundary.ymax.concentration=1", "concentration")):
            with self.subTest(setting):
                self.assertIn(cause, self.run_case(*sets(setting), status=2))
                self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
