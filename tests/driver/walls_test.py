"""Real walls, `time.until` and `meniscus settle`, from a case file."""
import pathlib
import unittest

from command import CommandTest, frames, rows, sets, summary

STICKY = pathlib.Path(__file__).with_name("cases") / "sticky-drop.toml"
HALF = sets("mesh.box={min=[0,0], max=[2e-3,2e-3]}", "fluids.gravity=[0,0]")


def wall(keys):
    return sets(f"boundary.ymin={{type='wall', {keys}}}")


class WallsTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.case = STICKY

    def settle(self, *words, status=0, out="out"):
        return self.call("settle", *self.run_words(*words, out=out)[1:], status=status).stderr

    def last_contacts(self, name):
        table = rows(self.out / "contacts.csv")
        return [float(row[name]) for row in table if row["step"] == table[-1]["step"]]


class Rest(WallsTest):
    def test_a_run_ends_at_rest_and_resumes_to_the_same_end(self):
        self.assertIn("to rest at t =", self.run_case())
        self.assertTrue(summary(self.out)["at_rest"])
        self.assertNotIn("progress", summary(self.out))
        self.assertEqual(frames(self.out)[-1][0], summary(self.out)["time"])
        self.assertGreater(len(frames(self.out)), 3)
        for place, start in zip(self.last_contacts("x"), (-1e-3, 1e-3)):
            self.assertAlmostEqual(place, start, delta=2e-5)
        steps = summary(self.out)["steps"]
        self.assertIn("before it came to rest", self.run_case("--steps", str(steps - 2), out="parts"))
        for _ in range(2):
            self.run_case("--resume", out="parts")
            self.assert_same_results(self.root / "parts", self.out)

    def test_the_end_is_a_cap(self):
        self.assertIn("reached time.end before it came to rest", self.run_case(*sets("time.end=0.005")))
        self.assertEqual((summary(self.out)["time"], summary(self.out)["at_rest"]), (0.005, False))

    def test_a_run_waits_for_data_that_change_later(self):
        self.run_case(*HALF, *wall("contact_angle='t < 1 ? 90 : 70'"))
        self.assertAlmostEqual(self.last_contacts("apparent_angle")[0], 70, delta=1)


class Settling(WallsTest):
    def test_a_line_stops_at_the_angle_that_it_meets_first(self):
        for advancing, receding, final in (70, 40, 70), (140, 110, 110), (110, 70, 90):
            self.settle("--overwrite", *HALF, *wall(f"advancing_angle={advancing}, receding_angle={receding}"))
            self.assertAlmostEqual(self.last_contacts("apparent_angle")[0], final, delta=1)
            self.assertEqual(rows(self.out / "history.csv")[0]["step"], "0")

    def test_it_resumes_but_not_as_a_run(self):
        words = *HALF, *wall("contact_angle=60")
        self.settle(*words)
        self.settle("--steps", "20", *words, out="parts")
        self.assertIn("time.until", self.run_case("--resume", *words, out="parts", status=2))
        self.settle("--resume", *words, out="parts")
        self.assert_same_results(self.root / "parts", self.out)

    def test_it_says_when_there_is_no_equilibrium(self):
        pendant = sets("mesh={axisymmetric=true, box={min=[0,0], max=[2e-3,6e-3]}}", "fluids.gravity=[0,80]")
        for words, cause in (sets("fluids.gravity=[20,0]"), "slides or drips from `ymin` until it meets `xmax`"), (
                pendant, "drips"):
            message = self.settle("--overwrite", *words, status=1)
            self.assertRegex(message, f"error: there is no equilibrium: .*{cause}")
            self.assertEqual((summary(self.out)["status"], summary(self.out)["at_rest"]), ("failed", False))

    def test_it_refuses_a_wall_that_moves(self):
        self.assertIn("`ymin` has a velocity", self.settle(*sets("boundary.ymin.velocity=[0.1,0]"), status=2))
        self.assertFalse(self.out.exists())


class Films(WallsTest):
    def test_a_line_that_cannot_follow_gets_a_warning(self):
        # At 40° and 1 nm, Cox's law ends near Ca = 0.003, which is 1.2 mm/s.
        for speed, warned in (4e-4, False), (2e-2, True):
            message = self.run_case(
                "--overwrite", *wall(f"contact_angle=40, microscopic_length=1e-9, velocity=[{speed}, 0]"),
                *sets("time={end=0.15}", "mesh.box={min=[0,0], max=[6e-3,2e-3]}",
                      "initial.drop=[{center=[2.5e-3,-2.3e-3], radius=3e-3}]", f"fluids.gravity=[{-2e3 * speed},0]"))
            self.assertEqual("can no longer follow" in message, warned, message)


class Refusals(WallsTest):
    def test_wrong_keys_are_named(self):
        for words, cause in [
                (wall("advancing_angle=100"), "boundary.ymin.receding_angle is missing"),
                (sets("boundary.ymin.contact_angle=90"), "cannot stand beside `contact_angle`"),
                (wall("advancing_angle=60, receding_angle=80"), "receding_angle must not exceed the advancing angle"),
                (wall("advancing_angle='100 + 1e3 * t', receding_angle=80"), "advancing_angle must lie between 0 and"),
                (sets("boundary.ymin.line_friction=1", "boundary.ymin.relaxation=1"), "cannot stand beside"),
                (sets("boundary.ymin.line_friction=-1"), "line_friction must not be negative"),
                (sets("boundary.ymin.microscopic_length=1e-4"), "give it as slip_length"),
                (sets("boundary.ymin.law=mine"), "this program has none"),
                (sets("interface.model=classic", "time.scheme=linear"), "cannot be `linear`, since the wall"),
                (sets("fluids.gravity=['x', 0]"), "gravity[0] may depend on t, but not on x"),
                (sets("fluids.gravity=['t', 0]", "boundary.ymax={type='open', pressure='hydrostatic'}"),
                 "cannot be hydrostatic while gravity depends on t"),
                (sets("mesh={axisymmetric=true, box={min=[0,0], max=[2e-3,2e-3]}}", "fluids.gravity=['t', 0]"),
                 "gravity must point along y"),
                (sets("time.until=calm"), "time.until cannot be")]:
            with self.subTest(cause):
                self.assertIn(cause, self.run_case(*words, status=2))
                self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
