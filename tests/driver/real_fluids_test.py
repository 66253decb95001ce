"""Whole runs of real fluids in SI units, with default settings, whose right answers are known."""
import pathlib
import unittest

from command import CommandTest, rows, sets, summary

CASES = pathlib.Path(__file__).with_name("cases")
SCHEMES = ["coupled", "decoupled", "linear", "bdf2", "midpoint"]


class RealFluids(CommandTest):
    def solve(self, name, *settings):
        """Returns the history. self.warnings and self.notes are those of this run."""
        self.case = CASES / f"{name}.toml"
        self.run_case("--overwrite", *sets("output.frames=0", *settings))
        self.warnings = " ".join(summary(self.out)["warnings"])
        self.notes = " ".join(summary(self.out)["notes"])
        return [{key: float(value or "nan") for key, value in row.items()} for row in rows(self.out / "history.csv")]

    def test_open_sides_keep_a_drop_as_closed_ones_do(self):
        coarse = ["interface.thickness=1e-4", "mesh.adapt.finest=1e-4"]
        closed = self.solve("drop-under-lid", *coarse, "boundary.ymax={type='free-slip'}")[-1]
        for side in "{type='free-slip'}", "{type='open', phase='outer'}", "{type='open'}":
            with self.subTest(side):
                last = self.solve("drop-under-lid", *coarse, f"boundary.xmax={side}")[-1]
                self.assertAlmostEqual(last["drop_volume"] / closed["drop_volume"], 1, delta=0.02)
                self.assertLess(last["max_speed"], 1e-4)

    def test_water_rests_beside_an_open_side(self):
        short = ["mesh.box={min=[0, 0], max=[0.004, 0.008], cells=[4, 8]}"]
        keyword = ["boundary.xmax.pressure=hydrostatic", "boundary.ymax.pressure=Hydrostatic"]
        raised = [f"boundary.{side}.pressure='hydrostatic + 1e5'" for side in ("xmax", "ymax")]
        for settings in [], keyword, raised:
            with self.subTest(settings):
                history = self.solve("still-water", *short, *settings)
                self.assertLess(history[-1]["max_speed"], 0.005)  # the false currents of a closed box reach 0.0014
                self.assertAlmostEqual(history[-1]["drop_volume"] / history[0]["drop_volume"], 1, delta=3e-4)
                self.assertEqual(self.warnings, "")
                self.assertEqual("kinks are rounded" in self.notes, not settings)

    def test_a_pressure_out_of_balance_is_named_with_its_cure(self):
        self.case = CASES / "still-water.toml"
        result = self.call("check", str(self.case), *sets("boundary.xmax.pressure=0"))
        self.assertRegex(result.stderr, '`xmax` is out of balance with gravity.*pressure = "hydrostatic"')
        self.assertNotIn("`ymax`", result.stderr)
        for slip in "hydrostatik", "2 * hydrostatic", "hydrostatic * 2":
            result = self.call("check", str(self.case), *sets(f"boundary.xmax.pressure='{slip}'"), status=2)
            self.assertIn('write "hydrostatic"', result.stderr)

    def test_fluid_that_enters_and_dissolves_is_warned_of(self):
        needle = "boundary.ymin={type='inflow', phase='inner', velocity=[0, '%g * max(0, 1 - (x/5e-4)^2)']}"
        settings = ["initial={}", "interface.thickness=6e-5", "mesh.adapt.finest=8e-5"]
        # Each doses 3 µL: the slow one into thin air, and the other too fast for much to dissolve.
        for speed, dissolves in (0.025, True), (0.5, False):
            with self.subTest(speed):
                mobility = [] if dissolves else ["interface.mobility=1e-8"]
                last = self.solve("drop-under-lid", *settings, *mobility, needle % speed,
                                  f"time.end={7.64e-3 / speed}")[-1]
                self.assertEqual(last["drop_volume"] < 0.9 * 3e-9, dissolves)
                self.assertEqual("a drop is dissolving" in self.warnings, dissolves)

    def test_steps_grow_once_an_interface_rests(self):
        history = self.solve("two-layers")
        self.assertEqual(self.warnings, "")
        self.assertGreater(history[-1]["t"] - history[-2]["t"], 1)
        history = self.solve("settling-drop", "interface.thickness=1.3e-4", "mesh.adapt.finest=1.34e-4")
        self.assertLess(sum(row["t"] > 0.5 for row in history), 30)
        self.assertLess(history[-1]["max_speed"], 1e-6)

    def test_midpoint_leaves_no_spikes_in_a_gas(self):
        history = self.solve("settling-bubble", "time.scheme=midpoint")
        self.assertLess(history[-1]["max_speed"], 0.01)

    def test_air_alone_flows_as_poiseuille_says(self):
        exact = 0.05 * 0.00096**2 / (8 * 1.8e-5 * 0.00256)
        for scheme in SCHEMES:
            with self.subTest(scheme):
                history = self.solve("air-past-drop", "initial={}", "time.step=0.002", f"time.scheme={scheme}")
                self.assertAlmostEqual(history[-1]["max_speed"] / exact, 1, delta=0.002)

    def test_air_beside_a_drop_stays_calm_in_long_steps(self):
        history = self.solve("air-past-drop", "time.step=0.002")
        self.assertLess(max(row["max_speed"] for row in history), 0.125)

    def test_the_default_tolerance_is_the_one_that_the_manual_gives(self):
        short = ["time.end=1e-3", "interface.thickness=1.3e-4", "mesh.adapt.finest=1.34e-4"]
        self.assertEqual(self.solve("settling-drop", *short), self.solve("settling-drop", *short, "time.tolerance=1e-3"))


if __name__ == "__main__":
    unittest.main()
