"""The flags, the exit statuses and the output of a run that nothing disturbs."""
import math
import os
import pty
import subprocess
import unittest

from command import SPOILT, SQUARE, CommandTest, contents, frames, rows, sets, summary

CUBE = sets("mesh.box={min=[0,0,0], max=[0.5,0.5,0.5], cells=[4,4,4]}", "fluids.gravity=[0,0,-1]",
            "initial.drop.0.center=[0,0,0]", "initial.drop.0.radius=0.3", "interface.thickness=0.1",
            "boundary.zmin.type=free-slip", "boundary.zmax.type=free-slip")


class Output(CommandTest):
    def test_a_run_writes_every_file(self) -> None:
        result = self.call("run", "drop.toml")
        self.assertEqual(result.stdout, "")
        self.assertIn("50%", result.stderr)
        self.assertNotIn("\r", result.stderr)
        self.assertNotIn("warning", result.stderr)
        out = self.root / "drop-out"
        history = [{name: float(cell) for name, cell in row.items()} for row in rows(out / "history.csv")]
        self.assertEqual([row["step"] for row in history], list(range(21)))
        self.assertEqual(history[0]["physical_dissipation"], 0)
        self.assertAlmostEqual(history[0]["drop_volume"], math.pi * 0.25**2 / 2, delta=2e-3)
        for old, row in zip(history, history[1:]):
            self.assertAlmostEqual(row["t"], 0.005 * row["step"], 14)
            self.assertAlmostEqual(row["energy"], row["kinetic_energy"] + row["interface_energy"] + row["wall_energy"])
            self.assertAlmostEqual(old["energy"] - row["energy"] + row["gravity_work"],
                                   row["physical_dissipation"] + row["numerical_dissipation"], 12)
            self.assertAlmostEqual(row["stretching"], history[0]["interface_energy"] / row["interface_energy"], 14)
        contacts = rows(out / "contacts.csv")
        self.assertEqual([int(row["step"]) for row in contacts], sorted(2 * list(range(21))))
        self.assertAlmostEqual(float(contacts[0]["y"]), 0.35, delta=0.005)
        self.assertAlmostEqual(float(contacts[0]["angle"]), 83, delta=3)
        self.assertEqual([round(time, 12) for time, _ in frames(out)], [0, 0.025, 0.05, 0.075, 0.1])
        self.assertTrue(all(file.exists() for _, file in frames(out)) and (out / "report.html").exists())
        told = summary(out)
        self.assertEqual([told[key] for key in ("status", "steps", "time", "unknowns", "warnings")],
                         ["done", 20, 0.1, 2 * 17 * 33 + 3 * 9 * 17, []])
        self.assertEqual(told["case"]["interface"]["potential"], "poly2")
        self.assertEqual(list(told), ["version", "name", "status", "steps", "time", "cells", "unknowns", "seconds",
                                      "threads", "warnings", "notes", "energy_inequality", "effort", "case"])
        self.assertEqual(set(told["effort"]), {"newton_iterations", "phase_iterations", "flow_iterations",
                                               "repeated_solves", "rejected_steps", "remeshes"})
        verdict = told["energy_inequality"]
        self.assertTrue(verdict["guaranteed"] and verdict["held"])
        self.assertEqual((verdict["worst"], verdict["worst_step"]),
                         min((row["numerical_dissipation"], row["step"]) for row in history[1:]))

    def test_a_slight_gain_of_energy_is_told_with_its_size(self) -> None:
        said = self.run_case(*sets("time.scheme=bdf2"))
        history = rows(self.out / "history.csv")
        gains = [max(0, -float(row["numerical_dissipation"])) for row in history]
        percent = 100 * max(gains) / max(float(row["physical_dissipation"]) for row in history)
        self.assertRegex(said, f"missed only slightly.* {percent:.3g}% of the most that a step dissipated")
        self.assertNotIn("warning", said)
        verdict = summary(self.out)["energy_inequality"]
        self.assertEqual((verdict["held"], verdict["broken"]), (False, False))
        self.assertAlmostEqual(verdict["created"], sum(gains), 12)
        self.assertIn("was not checked", self.run_case("--overwrite", "--steps", "0"))

    def test_adaptive_steps_land_on_the_frames(self) -> None:
        self.assertEqual(self.run_case("--quiet", *sets("time={end=0.09}", "output.frames=3")), "")
        self.assertEqual([round(time, 14) for time, _ in frames(self.out)], [0, 0.03, 0.06, 0.09])

    def test_fixed_steps_show_each_frame_once_at_or_past_its_time(self) -> None:
        self.run_case(*sets("output.frames=3"))
        self.assertEqual([round(time, 14) for time, _ in frames(self.out)], [0, 0.035, 0.07, 0.1])
        self.run_case("--overwrite", "--steps", "3", *sets("output.frames=1000"))
        self.assertEqual([round(time, 14) for time, _ in frames(self.out)], [0, 0.005, 0.01, 0.015])

    def test_3d_has_contacts_at_the_frames_and_the_last_step(self) -> None:
        self.run_case("--steps", "6", *CUBE)
        contacts = rows(self.out / "contacts.csv")
        self.assertEqual(list(contacts[0]), ["step", "t", "boundary", "x", "y", "z", "angle", "apparent_angle"])
        self.assertEqual({row["step"] for row in contacts}, {"0", "5", "6"})
        self.assertIn("drop_velocity_z", rows(self.out / "history.csv")[0])
        for last in "0", "2":
            self.run_case("--overwrite", "--steps", last, *CUBE, *sets("output.frames=0"))
            self.assertEqual({row["step"] for row in rows(self.out / "contacts.csv")}, {last})

    def test_one_fluid_at_rest_has_no_drop_and_no_warning(self) -> None:
        for scheme in "decoupled", "midpoint":
            self.run_case("--overwrite", *sets("initial={}", "output.frames=0", "boundary.xmin={type='no-slip'}",
                                               f"time.scheme={scheme}"))
            last = rows(self.out / "history.csv")[-1]
            self.assertEqual([last[name] for name in ("centroid_x", "drop_velocity_y", "stretching")], ["nan"] * 3)
            self.assertEqual(summary(self.out)["warnings"], [])
            self.assertTrue(summary(self.out)["energy_inequality"]["held"])
            self.assertEqual(list(self.out.rglob("*.vtu")), [])

    def test_a_fluid_that_flows_into_the_other_is_not_taken_to_dissolve(self) -> None:
        for start, entering in (-1, "inner"), (1, "outer"):
            self.run_case("--overwrite", *sets(
                f"initial={{shape={start}}}", "boundary.xmin={type='free-slip'}", "boundary.ymax={type='open'}",
                f"boundary.ymin={{type='inflow', velocity=[0, 'sin(3*t)'], phase='{entering}'}}",
                "fluids.gravity=[0,0]", "time.step=0.02", "time.end=0.5", "interface.mobility=1e-3"))
            self.assertGreater(float(rows(self.out / "history.csv")[-1]["interface_area"]), 0.4)
            self.assertNotIn("dissolv", "".join(summary(self.out)["warnings"]))

    def test_names_stay_text(self) -> None:
        name = "=1+1,<b>é</b></script>"
        (self.root / "mailles à part").mkdir()
        (self.root / "mailles à part" / "carré.msh").write_text(SQUARE.replace("NAME", name), encoding="utf-8")
        self.run_case("--steps", "1", *sets(
            "mesh={file='mailles à part\\carré.msh'}", "initial={shape='0.4 - x'}", "interface.thickness=0.5",
            f"boundary={{'{name}'={{type='wall', contact_angle=1.5}}, unnamed={{type='no-slip'}}}}"))
        self.assertEqual(rows(self.out / "contacts.csv")[0]["boundary"], "'" + name)
        self.assertIn(name, summary(self.out)["case"]["boundary"])
        self.assertIn(name, "".join(summary(self.out)["warnings"]))
        self.assertNotIn("<b>é", (self.out / "report.html").read_text(encoding="utf-8"))

    def test_a_terminal_gets_a_bar(self) -> None:
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        subprocess.run([self.program, *self.run_words("--steps", "2")], stderr=theirs, check=True,
                       env={**os.environ, "TERM": "xterm"})
        self.assertRegex(os.read(ours, 10000), rb"\r\x1b\[K\[#+-+\]  50% .* left")


class Mistakes(CommandTest):
    def test_check_prints_the_numbers_and_writes_nothing(self) -> None:
        result = self.call("check", "drop.toml", *sets("boundary.xmin.contact_angle=1.57"))
        self.assertRegex(result.stdout, r"cells +256\n")
        self.assertRegex(result.stdout, r"unknowns +1581\n")
        self.assertRegex(result.stdout, r"Bond +9 ")
        self.assertIn("radians", result.stderr)
        self.assertEqual(list(contents(self.root)), ["drop.toml"])

    def test_bad_usage_has_status_2(self) -> None:
        for words in ("", "walk", "run", "run none.toml", "run .", "run drop.toml --steps -1",
                      "run drop.toml --steps 1e30", "run drop.toml --threads 0", "run drop.toml --resume --overwrite",
                      "run drop.toml --set time.end", "check drop.toml --out x", "run drop.toml --out drop.toml"):
            with self.subTest(words):
                self.assertNotEqual(self.call(*words.split(), status=2).stderr, "")
        self.assertEqual(list(contents(self.root)), ["drop.toml"])
        self.assertIn("`meniscus check --help`", self.call("check", status=2).stderr)
        self.assertIn("--resume", self.call("run", "--help").stdout)

    def test_a_run_that_fails_has_status_1_and_readable_output(self) -> None:
        for push, cause in ("t > 0.012 ? 1e300*x : 0", "time.step"), ("abs(t - 0.019) < 0.005 ? 1/0 : 0", "not finite"):
            said = self.run_case("--overwrite", *sets(f"boundary.ymax={{type='open', pressure='{push}'}}"), status=1)
            self.assertIn(cause, said.split("error:")[1])
            self.assertEqual([row["step"] for row in rows(self.out / "history.csv")], ["0", "1", "2"])
            self.assertEqual((summary(self.out)["status"], summary(self.out)["steps"]), ("failed", 2))
            self.assertTrue((self.out / "report.html").exists())

    def test_a_warning_of_the_run_is_said_once_and_reaches_the_report(self) -> None:
        said = self.run_case("--quiet", *sets("interface.mobility=1e-2", "initial.drop.0.radius=0.15"))
        self.assertEqual(said.count("a drop is dissolving"), 1)
        self.assertEqual(len(summary(self.out)["warnings"]), 1)
        self.assertIn("a drop is dissolving", (self.out / "report.html").read_text(encoding="utf-8"))

    def test_a_foreseen_warning_is_said_by_check_and_run_and_reaches_the_report(self) -> None:
        for setting, words in [("interface.thickness=0.02", "does not resolve the interface"),
                               ("initial.velocity=[0, '200*x']", "outrun"),
                               ("initial.drop.0.radius=0.1", "dissolv"),
                               ("boundary.xmin.contact_angle=1.047", "looks like radians")]:
            with self.subTest(setting):
                self.assertIn(words, self.call("check", "drop.toml", *sets(setting)).stderr)
                self.assertIn(words, self.run_case("--overwrite", "--quiet", "--steps", "1", *sets(setting)))
                self.assertIn(words, "".join(summary(self.out)["warnings"]))
                self.assertIn(words, (self.out / "report.html").read_text(encoding="utf-8"))

    def test_a_spoilt_run_is_warned_of_overshoot_and_of_energy_from_nothing(self) -> None:
        said = self.run_case(*SPOILT)
        for words in "outruns the step", "far outside [−1, 1]", "energy inequality is broken":
            self.assertEqual(said.count(words), 1, said)
            self.assertIn(words, "".join(summary(self.out)["warnings"]))
        self.assertRegex(said, r"done: 1 step to .*\nThe energy inequality was broken\.")
        verdict = summary(self.out)["energy_inequality"]
        self.assertEqual((verdict["held"], verdict["broken"]), (False, True))


if __name__ == "__main__":
    unittest.main()
