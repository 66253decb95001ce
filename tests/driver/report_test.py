"""Opens the reports of small runs in headless Chromium. MENISCUS names the driver; CHROMIUM may name the browser."""
import base64
import signal
import struct
import unittest

from command import SPOILT, SQUARE, rows, sets, summary, wait_for
from page import SLIDING, SOLID, PageTest
from units_test import OTHERS, Units, case as case_in

ROUND = sets("mesh.axisymmetric=true", "boundary.xmin={type='free-slip'}", "initial.drop.0.center=[0, 0]",
             "boundary.ymin={type='wall', contact_angle=60}")
HOSTILE = "=</script><img src=x onerror=fail()><!--, é & /*DATA*/"


def values_of(curve: str) -> list[float]:
    return [value for _, value in struct.iter_unpack("<dd", base64.b64decode(curve))]


class Report(PageTest):
    def test_a_resumed_run_plays_from_start_to_end(self) -> None:
        self.run_case(*SLIDING, "--steps", "10")
        self.run_case(*SLIDING, "--resume")
        found, history = self.open_report(), rows(self.out / "history.csv")
        self.assertEqual([frame["clock"] for frame in found["frames"]], [f"t = {i / 10:g}" for i in range(5)])
        self.assertEqual(self.browser.value("probe.play()"), [0, 1])
        self.assertIsNone(found["ending"])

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
        self.assertEqual(found["charts"]["Contact points"], ["ymin, outermost"])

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

        self.open_report(phone=True)
        self.browser.value("byId('canvas').scrollIntoView({block: 'center'})")
        before, top = self.moment(), self.browser.value("scrollY")
        self.browser.touch((150, 350), right=80)
        turned = self.moment()
        self.assertNotEqual(turned["area"], before["area"])
        self.browser.touch((150, 350), down=-120)
        self.assertGreater(self.browser.value("scrollY"), top + 50)
        self.assertEqual(self.moment(), turned)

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

    def test_numbers_lose_their_round_off_and_keep_what_was_typed(self) -> None:
        self.run_case("--steps", "1", *sets(
            "interface.mobility=7.812500000000002e-6", "fluids.gravity=[0.3333333333333333, -9.80665]",
            "fluids.inner.density=998.20715", "boundary.xmin.contact_angle=59.99999999999999"))
        settings = self.open_report()["settings"]
        self.assertEqual([settings[key] for key in ("interface.mobility", "fluids.gravity", "fluids.inner.density",
                                                    "boundary.xmin.contact_angle", "mesh.box.cells")],
                         ["7.8125e-6", "[0.333333, -9.80665]", "998.20715", "60", "[8, 16]"])


class Endings(PageTest):
    def test_a_run_that_steps_has_stopped_is_unfinished(self) -> None:
        self.assertIn("unfinished: --steps stopped it at 35% of time.end", self.run_case("--steps", "7"))
        self.assertAlmostEqual(summary(self.out)["progress"], 0.35)
        found = self.open_report()
        self.assertEqual(found["status"], ["unfinished", "pill warn"])
        self.assertEqual(found["ending"][0],
                         "The run was stopped by --steps after step 7, at t = 0.035, 35% of the way to its end")
        self.assertEqual(found["verdict"][0], "The energy inequality held in every step so far")
        self.assertNotIn("unfinished", self.run_case("--resume", "--steps", "20"))
        self.assertEqual(self.open_report()["status"], ["finished", "pill good"])
        self.run_case("--overwrite", "--steps", "0")
        self.assertEqual(self.open_report()["ending"][0], "The run was stopped by --steps before its first step")

    def test_a_finished_run_that_goes_on_and_is_killed_or_interrupted_is_unfinished(self) -> None:
        self.run_case()
        for number, words in (signal.SIGKILL, "was resumed after step 20,"), (signal.SIGINT, "was interrupted after"):
            further = len(rows(self.out / "history.csv")) + 2
            process = self.start("--resume", *sets("time.end=1e4"))
            wait_for(lambda: len(rows(self.out / "history.csv")) > further)
            process.send_signal(number)
            process.wait()
            found = self.open_report()
            self.assertEqual(found["status"], ["unfinished", "pill warn"])
            self.assertIn(words, found["ending"][0])

    def test_a_finished_run_is_not_green_if_it_has_warnings_or_is_broken(self) -> None:
        self.run_case(*sets("interface.mobility=1e-2", "initial.drop.0.radius=0.15"))
        found = self.open_report()
        self.assertEqual(found["status"], ["finished with warnings", "pill warn"])
        self.assertIn("a drop is dissolving", found["text"])
        self.run_case("--overwrite", *SPOILT)
        found = self.open_report(phone=True)
        self.assertEqual(found["status"], ["finished, but spoilt", "pill bad"])
        self.assertNotIn("does not spoil", found["text"])

    def test_a_failed_run_says_so_and_shows_what_it_has(self) -> None:
        # The lid has no velocity in step 7 alone, which the checks before the run do not foresee.
        lid = sets("boundary.ymax.velocity=['sqrt(abs(t - 0.035) - 0.001)', 0]")
        for scheme, finding in ("decoupled", "held in every step"), ("bdf2", "was missed only slightly"):
            self.run_case("--overwrite", *lid, *sets(f"time.scheme={scheme}"), status=1)
            found = self.open_report()
            self.assertEqual(found["status"], ["failed", "pill bad"])
            self.assertIn("The run failed after step 6", found["ending"][0])
            self.assertEqual(found["verdict"],
                             [f"Until the run failed, the energy inequality {finding}", "notice plain"])
            self.assertNotIn("does not spoil", found["text"] + summary(self.out)["energy_inequality"]["message"])
            self.assertGreater(len(found["frames"]), 1)

    def test_a_run_that_fails_in_its_first_step_or_has_no_first_state_says_why(self) -> None:
        for words in (sets("boundary.ymax={type='open', pressure='1e300*x'}"),
                      sets("initial.relax=true", "initial.velocity=['1e200*y', 0]")):
            self.run_case("--overwrite", *words, status=1)
            found = self.open_report()
            self.assertEqual(found["ending"], ["The run failed at its start", "notice bad"])
            self.assertIn("residual is not finite", found["text"])


class Pointing(PageTest):
    def setUp(self) -> None:
        super().setUp()
        self.run_case(*SLIDING)

    def test_the_clock_and_the_picture_follow_the_mouse_with_the_readings(self) -> None:
        frames = self.open_report()["frames"]
        self.browser.hover(place := self.place_on("Speed", 0.3))
        hovered = self.moment()
        self.assertAlmostEqual(hovered["time"], 0.12, delta=0.002)
        self.assertEqual((hovered["y"], hovered["nearest"]), (frames[1]["y"], "nearest frame: t = 0.1"))
        speed = float(rows(self.out / "history.csv")[6]["max_speed"])
        self.assertAlmostEqual(float(hovered["readings"]["Speed"]["largest speed"]), speed, delta=0.02 * speed)
        self.browser.hover((1, 1))
        self.assertEqual(self.moment(), frames[-1] | {"time": 0.4})
        self.browser.click(place)
        self.browser.hover((1, 1))
        self.assertAlmostEqual(self.moment()["time"], 0.12, delta=0.002)

    def test_a_finger_scrolls_past_a_chart_and_chooses_by_a_tap_or_sideways(self) -> None:
        self.open_report(phone=True)
        self.browser.touch(self.place_on("Speed", 0.5))
        self.assertAlmostEqual(self.moment()["time"], 0.2, delta=0.005)
        start, end = self.place_on("Speed", 0.5), self.place_on("Speed", 0.75)
        self.browser.touch(start, right=end[0] - start[0], down=10)
        before = self.moment()
        self.assertAlmostEqual(before["time"], 0.3, delta=0.005)
        place, top = self.place_on("Speed", 0.1), self.browser.value("scrollY")
        self.browser.touch(place, right=20, down=-120)
        self.assertGreater(self.browser.value("scrollY"), top + 50)
        self.assertEqual(self.moment(), before)


if __name__ == "__main__":
    unittest.main()
