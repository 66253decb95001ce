"""The precise model from a case file: what is chosen for the user, what is refused, and what it gets right."""
import math
import pathlib
import re
import sys
import unittest

import meshio
import numpy as np
from command import CommandTest, frames, rows, sets, summary

BENCHMARKS = pathlib.Path(__file__).resolve().parents[2] / "benchmarks"
sys.path += [str(BENCHMARKS), str(BENCHMARKS / "studies")]
from _wave import Wave, fitted_mode  # noqa: E402

PLAIN = pathlib.Path(__file__).with_name("cases") / "plain-drop.toml"
COARSE = "interface.resolution=10"
# A plane of symmetry on which contacts.csv reports the interface.
MIRROR = "{type='wall', contact_angle=90, friction=0}"


class PreciseTest(CommandTest):
    def solve(self, *settings, case=PLAIN, steps=2000):
        """Returns the columns of the history."""
        self.case = case
        self.run_case("--overwrite", "--steps", str(steps), *sets(*settings))
        table = rows(self.out / "history.csv")
        return {name: np.array([float(row[name]) for row in table]) for name in table[0]}

    def checked(self, *settings):
        """The first word of each value that `check` prints, by its name."""
        result = self.call("check", str(PLAIN), *sets(*settings))
        self.assertEqual(result.stderr, "")
        return {name.strip(): value for name, value in re.findall(r"(?m)^  (.{24})(\S+)", result.stdout)}

    def assert_constant(self, values, share):
        self.assertLess(np.abs(values / values[0] - 1).max(), share)


class Choices(PreciseTest):
    def test_a_case_of_only_physics_runs_and_says_what_was_chosen(self):
        history, told, printed = self.solve(steps=5), summary(self.out), self.checked()
        interface, mesh = told["case"]["interface"], told["case"]["mesh"]
        self.assertEqual((told["status"], told["warnings"]), ("done", []))
        keys = "model", "resolution", "element", "content", "diffusion", "mixing"
        self.assertEqual([interface[key] for key in keys], ["precise", 20, "p2", "flat", "across", "layered"])
        self.assertEqual((printed["model"], printed["smallest length"]), ("precise", "1"))
        for name, value in [("thickness", 1 / 20), ("thickness", interface["thickness"]), ("resolution", 20),
                            ("mobility", interface["mobility"]), ("finest cells", mesh["adapt"]["finest"])]:
            self.assertAlmostEqual(float(printed[name]) / value, 1, delta=1e-3, msg=name)
        self.assertEqual(int(printed["cells"]), 2 * math.prod(mesh["box"]["cells"]))
        self.assertGreater(history["cells"][0], 2 * int(printed["cells"]))
        self.assertAlmostEqual(history["drop_volume"][0], math.pi / 4, delta=2e-3)

    def test_the_thickness_is_the_smallest_length_over_the_resolution(self):
        for radius, resolution in (1, 10), (1, 50), (0.5, 50):
            printed = self.checked(f"interface.resolution={resolution}", f"initial.drop.0.radius={radius}")
            self.assertAlmostEqual(float(printed["thickness"]), radius / resolution)

    def test_a_thickness_means_the_classic_model_and_the_given_mesh(self):
        given = ["interface.thickness=0.1", "mesh.box.cells=[30, 40]"]
        for settings, model in ([], "classic"), (["interface.model=precise"], "precise"):
            printed = self.checked(*given, *settings)
            self.assertEqual((printed["model"], printed["cells"]), (model, "2400"))
            self.assertNotIn("finest cells", printed)

    def test_a_mesh_that_must_not_adapt_is_fine_everywhere(self):
        history = self.solve(COARSE, "mesh.adapt=false", steps=3)
        self.assertEqual(set(history["cells"]), {2 * 30 * 40})
        self.assertEqual(summary(self.out)["warnings"], [])

    def test_keys_that_do_not_go_together_are_named(self):
        parts = "element=p2", "content=flat", "diffusion=across", "mixing=layered"
        for settings, cause in [
                (["interface.thickness=0.1", COARSE], "interface.resolution cannot stand beside `thickness`"),
                (["interface.thickness=0.1"], "mesh.box.cells is missing.*leave out interface.thickness"),
                (["initial.relax=true"], "initial.relax is for the classic model"),
                (["interface.model=exact"], "interface.model .*`classic`, `precise`"),
                (["interface.resolution=1.9"], "interface.resolution must lie between 2 and 1e4"),
                (["interface.resolution=10001"], "interface.resolution must lie between 2 and 1e4"),
                (["interface.resolution=2000", "mesh.adapt=false"], "limit"),
                (["mesh.adapt.grading=2"], "mesh.adapt.grading must be 0, or lie between"),
                *(([f"time.scheme={scheme}", "time.step=0.01"], f"`{scheme}` with the precise model; use `bdf2`")
                  for scheme in ("coupled", "decoupled", "linear")),
                *((["interface.model=classic", f"interface.{part}"], f"{part.split('=')[0]} is a part of the precise")
                  for part in parts)]:
            with self.subTest(settings):
                self.assertRegex(self.call("check", str(PLAIN), *sets(*settings), status=2).stderr, cause)

    def test_each_part_runs_keeps_the_content_and_changes_the_result(self):
        short = [COARSE, "time.step=0.01", "time.end=0.1"]
        seen = [self.solve(*short)["kinetic_energy"][-1]]
        for part in "element=p1", "content=linear", "diffusion=isotropic", "mixing=arithmetic", "mixing=harmonic":
            with self.subTest(part):
                history = self.solve(*short, f"interface.{part}")
                self.assert_constant(history["content"], 1e-10)
                self.assertNotIn(history["kinetic_energy"][-1], seen)
                seen.append(history["kinetic_energy"][-1])
                self.assertAlmostEqual(seen[-1] / seen[0], 1, delta=0.5)


class Conservation(PreciseTest):
    def test_the_content_outlasts_remeshing_and_a_resumed_run_is_the_same(self):
        settings = [COARSE, "boundary.ymin.contact_angle=30"]
        history = self.solve(*settings)
        self.assertGreater(summary(self.out)["effort"]["remeshes"], 2)
        self.assert_constant(history["content"], 1e-10)
        self.assertGreater(np.ptp(history["phase_integral"]), 1e-4)
        self.run_case("--steps", str(len(history["t"]) // 2), *sets(*settings), out="halves")
        self.run_case("--resume", *sets(*settings), out="halves")
        self.assert_same_results(self.root / "halves", self.out)

    def test_the_content_of_the_classic_model_is_the_integral_of_the_phase(self):
        self.run_case("--steps", "3")
        for row in rows(self.out / "history.csv"):
            self.assertEqual(row["content"], row["phase_integral"])


class ExactResults(PreciseTest):
    def test_a_wave_under_a_gas_is_damped_as_theory_says(self):
        times = self.solve("output.frames=0", case=BENCHMARKS / "cases" / "precise" / "wave.toml")["t"]
        contacts = rows(self.out / "contacts.csv")
        crest, trough = (np.array([float(row["y"]) for row in contacts if row["boundary"] == side])
                         for side in ("xmin", "xmax"))
        mode, exact = fitted_mode(times, crest - trough, math.pi / 2), Wave((1, 0.001), (0.02, 0.0002)).mode()
        self.assertAlmostEqual(mode.real / exact.real, 1, delta=0.05)
        self.assertAlmostEqual(mode.imag / exact.imag, 1, delta=0.005)

    def test_two_layers_flow_as_two_parabolas(self):
        history = self.solve("output.frames=0", case=BENCHMARKS / "cases" / "precise" / "two-layer-channel.toml")
        self.assertAlmostEqual(history["max_speed"][-1] / 0.16875, 1, delta=0.01)

    def test_a_slow_drop_sinks_in_proportion_to_gravity(self):
        """Each is to sink by the same five cells. The Bond number of the slow one is 0.002."""
        drop = [COARSE, "initial.drop.0.center=[0, 2.15]", "fluids.inner={density=2, viscosity=1}",
                "fluids.outer={density=1, viscosity=1}"]
        slow, fast = (np.ptp(self.solve(*drop, f"fluids.gravity=[0, {-g}]", f"time.end={4 / g}")["drop_centroid_y"])
                      for g in (0.002, 0.06))
        self.assertGreater(fast, 0.2)
        self.assertAlmostEqual(slow / fast, 1, delta=0.05)


class Topology(PreciseTest):
    def assert_kept(self, history):
        """Only the ends count for the volume, since a film that is thinner than the interface blurs it."""
        self.assertEqual(history["t"][-1], summary(self.out)["case"]["time"]["end"])
        self.assert_constant(history["content"], 1e-10)
        self.assert_constant(history["drop_volume"][[0, -1]], 0.01)

    def assert_contacts(self, boundary, first, last, *settings):
        """How often the interface meets a boundary at the start and at the end. The volume must be kept."""
        history = self.solve(*settings)
        steps = [int(row["step"]) for row in rows(self.out / "contacts.csv") if row["boundary"] == boundary]
        self.assertEqual((steps.count(0), steps.count(history["step"][-1])), (first, last))
        self.assert_kept(history)

    def test_two_drops_merge(self):
        self.assert_contacts("xmin", 4, 2, COARSE, "mesh.box={min=[0, -3.5], max=[3, 3.5]}", f"boundary.xmin={MIRROR}",
                             "initial.drop=[{center=[0, -1.25], radius=1}, {center=[0, 1.25], radius=1}]",
                             "initial.velocity=[0, '-0.5 * tanh(10 * y) * (hypot(x, abs(y) - 1.25) < 1.2)']",
                             "time.end=2")

    def test_a_thread_pinches_off(self):
        history = self.solve("interface.resolution=15", "mesh={box={min=[0, 0], max=[3, 4.5]}, axisymmetric=true}",
                             "initial={shape='1 + 0.6 * cos(pi * y/4.5) - x'}", "time.end=2.4",
                             "boundary={xmax={type='free-slip'}, ymin={type='free-slip'}, ymax={type='free-slip'}}")
        first, _, last = (meshio.read(file) for _, file in frames(self.out))
        before, after = (frame.point_data["phase"][frame.points[:, 0] == 0] for frame in (first, last))
        self.assertGreater(before.min(), 0.9)
        self.assertLess(after.min(), -0.9)
        self.assert_kept(history)

    def test_a_drop_lands_on_a_wall(self):
        self.assert_contacts("ymin", 0, 1, COARSE, "initial.drop.0.center=[0, 1.4]", "fluids.gravity=[0, -0.5]",
                             "boundary.ymin.contact_angle=90")

    def test_a_drop_leaves_a_wall(self):
        self.assert_contacts("ymin", 1, 0, COARSE, "mesh.box.max=[3, 6]", "initial.drop.0.center=[0, 0.7]",
                             "fluids.gravity=[0, 0.5]", "boundary.ymin.contact_angle=160")

    def test_nothing_condenses_in_a_dry_corner_that_the_liquid_would_wet(self):
        wetting = [f"boundary.{side}={{type='wall', contact_angle=20}}" for side in ("xmax", "ymax")]
        self.assert_contacts("xmax", 0, 0, COARSE, *wetting, "boundary.ymin.contact_angle=90", "time.end=300")
        self.assertEqual(summary(self.out)["warnings"], [])


if __name__ == "__main__":
    unittest.main()
