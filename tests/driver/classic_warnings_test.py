"""The warnings that name the precise model. Each case that gets one gives a poor result in the classic model."""
import pathlib
import unittest

from command import CommandTest, sets

CASES = pathlib.Path(__file__).with_name("cases")
PAPER = pathlib.Path(__file__).parents[2] / "benchmarks" / "cases"
WORDS = {"damping": "die out too fast", "dissolving": "will dissolve", "sticking": "stick to the mesh",
         "wandering": "will wander", "shear": "too viscous"}

WATER = "{density=998, viscosity=1e-3}"
FREE_DROP = ["initial.drop=[{center=[0, 0.0008], radius=3e-4}]", "interface.thickness=2e-5",
             "mesh.box={min=[0, 0], max=[0.00064, 0.0016], cells=[8, 20]}", "mesh.adapt.finest=2.0002e-5"]


class ClassicWarnings(CommandTest):
    def foreseen(self, name, *settings):
        said = self.call("check", str(CASES / f"{name}.toml"), *sets(*settings)).stderr
        lines = [line for line in said.splitlines() if 'interface.model = "precise"' in line]
        return {kind for kind, words in WORDS.items() if any(words in line for line in lines)}

    def test_the_cases_of_the_paper_get_none(self):
        for case in sorted(PAPER.glob("*.toml")):
            if "3d" not in case.name:
                with self.subTest(case.name):
                    self.assertNotIn("precise", self.call("check", str(case)).stderr)

    def test_one_fluid_and_level_layers_get_none(self):
        self.assertEqual(self.foreseen("air-past-drop", "initial={}"), set())
        self.assertEqual(self.foreseen("still-water"), set())
        self.assertEqual(self.foreseen("two-layers", "interface.thickness=0.02", "fluids.gravity=[0, -1]"), set())

    def test_a_thin_liquid_that_oscillates_is_damped(self):
        wave = "initial.shape='0.004 + 2e-4 * cos(pi * x/0.016) - y'"
        self.assertIn("damping", self.foreseen("still-water", wave, "time.end=1"))
        self.assertIn("damping", self.foreseen("settling-drop"))
        self.assertNotIn("damping", self.foreseen("settling-drop", "time.end=1e-4"))
        self.assertNotIn("damping", self.foreseen("settling-drop", "fluids.inner.viscosity=0.1"))

    def test_a_drop_in_air_dissolves(self):
        self.assertIn("dissolving", self.foreseen("drop-under-lid", "initial.drop.0.radius=6e-4"))

    def test_a_slow_drop_sticks_unless_it_is_heavier_or_the_cells_are_finer(self):
        slow = [*FREE_DROP, "fluids.outer={density=950, viscosity=0.019}", "fluids.surface_tension=0.036"]
        self.assertIn("sticking", self.foreseen("settling-drop", *slow, "fluids.gravity=[0, -9.81]"))
        self.assertNotIn("sticking", self.foreseen("settling-drop", *slow, "fluids.gravity=[0, -294]"))
        self.assertNotIn("sticking", self.foreseen("settling-drop", *slow, "fluids.gravity=[0, -9.81]",
                                                   "mesh.adapt.finest=1.0001e-5"))

    def test_a_rising_meniscus_sticks_unless_the_cells_are_finer(self):
        gap = ["mesh={box={min=[0, 0], max=[1, 5], cells=[5, 25]}}", "interface.thickness=0.025",
               "initial.shape='2 - y'", "fluids.gravity=[0, -0.3]",
               "boundary={xmin={type='free-slip'}, xmax={type='wall', contact_angle=22}, "
               "ymin={type='open', phase='inner'}, ymax={type='open', phase='outer'}}"]
        self.assertEqual(self.foreseen("two-layers", *gap, "mesh.adapt.finest=0.025"), {"sticking"})
        self.assertEqual(self.foreseen("two-layers", *gap, "mesh.adapt.finest=0.0125"), set())

    def test_a_bubble_at_rest_wanders_in_water_and_not_in_syrup(self):
        bubble = [*FREE_DROP, "fluids.inner={density=1.2, viscosity=1.8e-5}", f"fluids.outer={WATER}"]
        self.assertIn("wandering", self.foreseen("settling-drop", *bubble))
        self.assertNotIn("wandering", self.foreseen("settling-drop", *bubble, "fluids.outer.viscosity=1"))
        self.assertNotIn("wandering", self.foreseen("settling-drop", *bubble, "mesh.adapt.finest=1.0001e-5"))

    def test_a_thin_fluid_that_is_driven_past_a_thick_one_is_too_viscous(self):
        self.assertIn("shear", self.foreseen("air-past-drop"))
        self.assertNotIn("shear", self.foreseen("air-past-drop", "boundary.xmin.pressure=0"))
        self.assertEqual(self.foreseen("two-layers", "interface.thickness=0.01"), {"shear"})
        self.assertEqual(self.foreseen("two-layers", "interface.thickness=0.01", "fluids.outer.viscosity=0.5"), set())


if __name__ == "__main__":
    unittest.main()
