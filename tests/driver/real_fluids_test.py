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
        coarse.append("fluids.inner={density=998, viscosity=1e-3}")
        closed = self.solve("drop-under-lid", *coarse, "boundary.ymax={type='free-slip'}")[-1]
        for side in "{type='free-slip'}", "{type='open', phase='outer'}", "{type='open'}":
            with self.subTest(side):
                last = self.solve("drop-under-lid", *coarse, f"boundary.xmax={side}")[-1]
                self.assertAlmostEqual(last["drop_volume"] / closed["drop_volume"], 1, delta=0.02)
                self.assertLess(last["max_speed"], 0.02)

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
        tilted = sets("fluids.gravity=[-2, -9.6]", "initial.shape='0.005 - y - x*2/9.6'",
                      "boundary.ymax={type='no-slip'}", "boundary.xmax.pressure=hydrostatic")
        result = self.call("check", str(self.case), *tilted)
        self.assertIn("cannot rest at `xmax`: that side is tilted by 12°", result.stderr)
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

    def test_a_slug_that_vanishes_is_warned_of_and_a_filling_tube_is_not(self):
        self.solve("oil-into-water", "boundary.ymin.phase='t > 0.005 && t < 0.01 ? 1 : -1'")
        self.assertIn("a drop is dissolving", self.warnings)
        last = self.solve("oil-into-water")[-1]
        self.assertAlmostEqual(last["drop_volume"] / (3.1416 * 0.002**2 * 0.02 * 0.05), 1, delta=0.03)
        self.assertNotIn("dissolving", self.warnings)

    def test_the_mesh_awaits_a_fluid_that_an_open_side_lets_in(self):
        inlet = "boundary.ymin={type='open', pressure=200, phase='inner'}"
        history = self.solve("oil-into-water", inlet, "time.end=0.004")
        self.assertGreater(history[1]["cells"], 2 * 192)

    def test_water_flows_along_a_slit_that_is_1000_times_as_long_as_wide(self):
        slit = ["initial={}", "mesh={box={min=[0, 0], max=[0.1, 1e-4], cells=[10, 10]}}", "boundary.xmin.pressure=1000",
                "fluids.outer={density=998, viscosity=1e-3}", "time.end=1"]
        for steps in [], ["time.step=0.1"]:
            history = self.solve("air-past-drop", *slit, *steps)
            self.assertAlmostEqual(history[-1]["max_speed"] / 0.0125, 1, delta=0.005)
            self.assertLess(len(history), 200)

    def test_steps_grow_once_an_interface_rests(self):
        history = self.solve("two-layers")
        self.assertEqual(self.warnings, "")
        self.assertGreater(history[-1]["t"] - history[-2]["t"], 1)
        history = self.solve("settling-drop", "interface.thickness=1.3e-4", "mesh.adapt.finest=1.34e-4")
        self.assertLess(sum(row["t"] > 0.5 for row in history), 30)
        self.assertLess(history[-1]["max_speed"], 1e-6)

    def test_honey_spreads_in_air_in_few_steps(self):
        honey = ["fluids.inner={density=1420, viscosity=10}", "fluids.surface_tension=0.055", "mesh.axisymmetric=true",
                 "mesh.box={min=[0, 0], max=[0.0032, 0.00213333], cells=[12, 8]}", "time.end=18",
                 "boundary={xmax={type='free-slip'}, ymin={type='wall', contact_angle=30}, ymax={type='no-slip'}}"]
        self.case = CASES / "settling-drop.toml"
        self.run_case("--steps", "400", *sets("output.frames=0", *honey))
        self.assertEqual(summary(self.out)["time"], 18)
        # A flat cap with the angle θ and the radius r holds π r³ tan(θ/2) (3 + tan²(θ/2)) / 6.
        radius = float(rows(self.out / "contacts.csv")[-1]["x"])
        volume = float(rows(self.out / "history.csv")[-1]["drop_volume"])
        self.assertAlmostEqual(volume / radius**3, 0.431, delta=0.04)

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
        silent = self.solve("settling-drop", *short)
        self.assertEqual(silent, self.solve("settling-drop", *short, "time.tolerance=1e-3"))


if __name__ == "__main__":
    unittest.main()
