"""A run that is stopped, killed or starved goes on as if nothing had happened."""
import contextlib
import os
import pathlib
import random
import resource
import shutil
import signal
import subprocess
import time
import unittest
from typing import Callable

from command import SQUARE, CommandTest, contents, frames, rows, sets, summary, wait_for

STEPS = sets("time={end=0.1, scheme='bdf2'}")
# A heavy drop falls through the band of fine cells, so that the mesh changes several times.
MESH = sets("mesh.box.cells=[2,4]", "mesh.adapt.finest=0.04", "interface.thickness=0.035", "fluids.gravity=[0,-150]",
            "initial.drop.0={center=[0,0.8], radius=0.16}", "boundary.xmin.friction=1", "time.step=0.002")
BOTH = [*MESH, *STEPS, *sets("time.tolerance=1e-2")]
OFTEN = sets("output.checkpoint_interval=0", "output.frames=10")


def fill(pipe: int) -> None:
    """Makes the next write to the pipe wait."""
    os.set_blocking(pipe, False)
    for size in 4096, 1:
        with contextlib.suppress(BlockingIOError):
            while True:
                os.write(pipe, b"\n" * size)
    os.set_blocking(pipe, True)


def has_open(process: "subprocess.Popen[bytes]", path: pathlib.Path) -> bool:
    assert process.poll() is None, f"the run ended without writing {path.name}"
    with contextlib.suppress(FileNotFoundError):
        return any(os.path.samefile(link, path) for link in pathlib.Path(f"/proc/{process.pid}/fd").iterdir())
    return False


class ResumeTest(CommandTest):
    def hold(self, *words: str) -> tuple["subprocess.Popen[bytes]", int]:
        """A run that waits before its first step, until its standard error is read from the pipe."""
        ours, theirs = os.pipe()
        self.addCleanup(os.close, ours)
        fill(theirs)
        process = self.start(*words, stderr=theirs)
        os.close(theirs)
        wait_for(lambda: (self.out / "summary.json").exists())
        return process, ours

    def kill_while_writing(self, file: pathlib.Path, launch: Callable[[], "subprocess.Popen[bytes]"]) -> None:
        """A full pipe in the place of the file's draft holds the run in the middle of writing it."""
        partial = file.with_name(file.name + ".partial")
        os.mkfifo(partial)
        pipe = os.open(partial, os.O_RDWR)
        self.addCleanup(os.close, pipe)
        fill(pipe)
        process = launch()
        wait_for(lambda: has_open(process, partial))
        process.kill()
        process.wait()
        partial.unlink()
        partial.write_bytes(b"the first half")

    def assert_whole(self) -> None:
        if (self.out / "summary.json").exists():
            self.assertIn("status", summary(self.out))
        if (self.out / "fields.pvd").exists():
            for _, file in frames(self.out):
                self.assertTrue(file.read_bytes().rstrip().endswith(b"</VTKFile>"))


class Resuming(ResumeTest):
    def test_each_scheme_goes_on_bit_for_bit(self) -> None:
        schemes = [sets(f"time.scheme={name}") for name in ("coupled", "decoupled", "linear", "bdf2", "midpoint")]
        for words in *schemes, STEPS, MESH, BOTH, [*BOTH, *sets("time.scheme=midpoint")]:
            with self.subTest(words):
                self.run_case("--overwrite", *words, out="straight")
                self.run_case("--overwrite", "--steps", "0", *words)
                for last in "1", "7", "3":
                    self.run_case("--resume", "--steps", last, *words)
                self.assertEqual(summary(self.out)["steps"], 7)
                for _ in range(2):
                    self.run_case("--resume", *words)
                    self.assert_same_results(self.out, self.root / "straight")

    def test_a_run_goes_on_from_each_step_while_its_mesh_changes(self) -> None:
        self.run_case(*BOTH, out="straight")
        history = rows(self.root / "straight" / "history.csv")
        self.assertGreater(len({row["cells"] for row in history}), 2)
        for row in history:
            self.run_case("--resume", "--steps", row["step"], *BOTH)
        self.assert_same_results(self.out, self.root / "straight")

    def test_the_end_can_be_extended(self) -> None:
        for words in [], STEPS, BOTH:
            with self.subTest(words):
                self.run_case("--overwrite", *words, out="straight")
                self.run_case("--overwrite", *words, *sets("time.end=0.05", "output.frames=2"))
                self.run_case("--resume", *words)
                self.assert_same_results(self.out, self.root / "straight")

    def test_another_mesh_file_is_refused_but_a_moved_one_is_not(self) -> None:
        words = sets("mesh={file='a.msh'}", "initial={}", "boundary={a={type='no-slip'}, unnamed={type='no-slip'}}")
        (self.root / "a.msh").write_text(SQUARE.replace("NAME", "a"))
        self.run_case("--steps", "1", *words)
        (self.root / "a.msh").rename(self.root / "b.msh")
        (self.root / "a.msh").write_text(SQUARE.replace("NAME", "a").replace("0.5 0.5", "0.5 0.6"))
        self.assertIn("the mesh has changed", self.run_case("--resume", *words, status=2))
        self.run_case("--resume", *words, *sets("mesh.file=b.msh"))

    def test_a_case_that_no_longer_fits_is_refused(self) -> None:
        self.run_case("--steps", "10")
        before = contents(self.out)
        for setting, named in [("fluids.inner.density=999", "fluids.inner.density was 1000 and is now 999"),
                               ("mesh.box.cells=[8,18]", "mesh.box.cells was [8,16] and is now [8,18]"),
                               ("time.tolerance=1e-3", "time.tolerance was not set"),
                               ("initial={}", "initial.drop[0].radius was 0.25 and is now not set"),
                               ("time.end=0.01", "time.end")]:
            self.assertIn(named, self.run_case("--resume", *sets(setting), status=2))
        self.assertEqual(contents(self.out), before)
        self.run_case("--resume", *sets("boundary.xmax.type=Free_Slip", "interface.potential=poly2"))

    def test_only_a_failed_run_may_go_on_with_another_step(self) -> None:
        jolt = sets("boundary.ymax={type='open', pressure='abs(t - 0.015) < 1e-4 ? 1e300*x : 0'}")
        self.assertIn("step 3 failed", self.run_case(*jolt, status=1))
        self.run_case("--resume", "--steps", "5", *jolt, *sets("time.step=0.002"))
        self.assertEqual([round(float(row["t"]), 12) for row in rows(self.out / "history.csv")],
                         [0, 0.005, 0.01, 0.012, 0.014, 0.016])
        self.assertIn("time.step was 0.002", self.run_case("--resume", *jolt, status=2))

    def test_damage_is_named_and_changes_nothing(self) -> None:
        self.run_case("--steps", "3")
        with open(self.out / "history.csv", "a") as file:
            file.write("4,0.02")
        for name, named in ("checkpoint", "damaged"), ("history.csv", "history.csv"), ("contacts.csv", "contacts.csv"):
            whole = (self.out / name).read_bytes()
            for damaged in b"", whole[:-9], whole[:200] + bytes([whole[200] ^ 1]) + whole[201:]:
                (self.out / name).write_bytes(damaged)
                before = contents(self.out)
                self.assertIn(named, self.run_case("--resume", status=2))
                self.assertEqual(contents(self.out), before)
            (self.out / name).write_bytes(whole)


class Killing(ResumeTest):
    def test_a_signal_leaves_a_checkpoint_and_a_report(self) -> None:
        endless = sets("time.end=1e4")
        for number in signal.SIGINT, signal.SIGTERM:
            shutil.rmtree(self.out, ignore_errors=True)
            process = self.start(*endless)
            wait_for(lambda: (self.out / "summary.json").exists() and len(rows(self.out / "history.csv")) > 4)
            process.send_signal(number)
            process.send_signal(number)
            self.assertEqual(process.wait(), 128 + number)
            self.assertEqual(summary(self.out)["status"], "interrupted")
            self.assertTrue((self.out / "report.html").exists())
            steps = summary(self.out)["steps"]
            further = ["--steps", str(steps + 2), *endless]
            self.assertIn(f"after step {steps},", self.run_case("--resume", *further))
            self.run_case("--overwrite", *further, out="straight")
            self.assert_same_results(self.out, self.root / "straight")

    def test_sigkill_at_seeded_moments(self) -> None:
        dice = random.Random(1)
        for words in [], OFTEN, [*OFTEN, *STEPS], [*OFTEN, *MESH], [*OFTEN, *BOTH]:
            started = time.monotonic()
            self.run_case("--overwrite", *words, out="straight")
            duration = time.monotonic() - started
            for _ in range(3):
                shutil.rmtree(self.out, ignore_errors=True)
                for _ in range(4):
                    process = self.start("--resume", *words)
                    time.sleep(dice.uniform(0, duration / 2))
                    process.kill()
                    process.wait()
                    self.assert_whole()
                self.run_case("--resume", *words)
                self.assert_same_results(self.out, self.root / "straight")

    @unittest.skipUnless(os.path.exists("/proc/self/fd"), "needs /proc")
    def test_sigkill_inside_each_kind_of_write(self) -> None:
        straight = self.root / "straight"
        for words in OFTEN, [*OFTEN, *STEPS], [*OFTEN, *BOTH]:
            self.run_case("--overwrite", *words, out="straight")
            for whole in (straight / "checkpoint", straight / "summary.json", straight / "fields.pvd",
                          straight / "report.html", frames(straight)[6][1], sorted(straight.glob("outlines/0*"))[6]):
                with self.subTest(words=words, file=whole.name):
                    shutil.rmtree(self.out, ignore_errors=True)
                    process, messages = self.hold(*words)

                    def release() -> "subprocess.Popen[bytes]":
                        os.read(messages, 1 << 20)
                        return process

                    self.kill_while_writing(self.out / whole.relative_to(straight), release)
                    self.assert_whole()
                    # A row is one write, which a signal does not tear but a power cut may.
                    for table in "history.csv", "contacts.csv":
                        with open(self.out / table, "a") as file:
                            file.write("99,0.4")
                    self.run_case("--resume", *words)
                    self.assert_same_results(self.out, straight)

    @unittest.skipUnless(os.path.exists("/proc/self/fd"), "needs /proc")
    def test_sigkill_before_the_first_checkpoint(self) -> None:
        self.run_case(out="straight")
        (self.out / "outlines").mkdir(parents=True)
        self.kill_while_writing(self.out / "outlines" / "domain.json", self.start)
        self.assertEqual(len(rows(self.out / "history.csv")), 1)
        self.assertFalse((self.out / "checkpoint").exists())
        self.assertIn("no checkpoint", self.run_case("--resume"))
        self.assert_same_results(self.out, self.root / "straight")

    def test_without_a_checkpoint_the_same_case_starts_again(self) -> None:
        self.run_case(out="straight")
        self.run_case("--steps", "7")
        (self.out / "checkpoint").rename(self.out / "checkpoint.partial")
        before = contents(self.out)
        self.assertIn("time.step was", self.run_case("--resume", *sets("time.step=0.01"), status=2))
        for shorter in ["--steps", "6"], sets("time.end=0.03"):
            self.assertIn("would end before its step 7", self.run_case("--resume", *shorter, status=2))
        self.assertEqual(contents(self.out), before)
        self.assertIn("no checkpoint", self.run_case("--resume"))
        self.assert_same_results(self.out, self.root / "straight")


class Folders(ResumeTest):
    def test_results_are_not_replaced_unasked(self) -> None:
        self.run_case("--steps", "2")
        before = contents(self.out)
        self.assertIn("--overwrite", self.run_case(status=2))
        self.assertEqual(contents(self.out), before)

    def test_files_that_no_run_here_wrote_are_not_replaced_unasked(self) -> None:
        for name in "history.csv", "summary.json", "frames/fields_000007.vtu":
            shutil.rmtree(self.out, ignore_errors=True)
            (self.out / "frames").mkdir(parents=True)
            (self.out / name).write_text("mine")
            for flags in [], ["--resume"]:
                self.assertIn("--overwrite", self.run_case(*flags, status=2))
                self.assertEqual(contents(self.out), {name: b"mine"})

    def test_frames_that_were_removed_leave_the_list(self) -> None:
        self.run_case("--steps", "12")
        shutil.rmtree(self.out / "frames")
        self.run_case("--resume")
        self.assertEqual([file.name for _, file in frames(self.out)], ["fields_000003.vtu", "fields_000004.vtu"])

    @unittest.skipUnless(os.path.exists("/proc/self/io"), "needs /proc")
    def test_the_cost_of_a_frame_does_not_grow_with_their_number(self) -> None:
        def bytes_written(count: int) -> int:
            process = self.start("--overwrite", *sets("mesh.box.cells=[2,4]", "output.checkpoint_interval=1e4"),
                                 *sets("time.step=1e-4", f"time.end={count * 1e-4}", f"output.frames={count}"))
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
            self.assertEqual(len(frames(self.out)), count + 1)
            return int(pathlib.Path(f"/proc/{process.pid}/io").read_text().split("wchar:")[1].split()[0])

        self.assertLess(bytes_written(400), 4 * bytes_written(100))

    def test_overwrite_removes_only_what_a_run_wrote(self) -> None:
        self.run_case()
        others = ["notes.txt", "history.csv.bak", "mine.vtu", "frames/fields_1.vtu", "frames/x", "outlines/mine.json"]
        for name in others:
            (self.out / name).write_text("mine")
        self.run_case("--overwrite", "--steps", "1")
        for name in others:
            (self.out / name).unlink()
        self.run_case("--steps", "1", out="straight")
        self.assert_same_results(self.out, self.root / "straight")

    def test_a_second_run_is_kept_out(self) -> None:
        process, messages = self.hold()
        for flags in [], ["--resume"], ["--overwrite"]:
            self.assertIn("in use by another run", self.run_case(*flags, status=2))
        os.read(messages, 1 << 20)
        self.assertEqual(process.wait(), 0)
        self.assertEqual(len(rows(self.out / "history.csv")), 21)

    def test_a_folder_that_cannot_be_made(self) -> None:
        self.assertIn("cannot write to the folder", self.run_case(out="drop.toml/out", status=2))

    def test_a_folder_that_cannot_be_written(self) -> None:
        self.run_case("--steps", "2")
        before = contents(self.out)
        self.out.chmod(0o555)
        self.addCleanup(self.out.chmod, 0o755)
        # Root may write anywhere, so it runs a copy of the program as nobody.
        self.root.chmod(0o755)
        self.program = shutil.copy(self.program, self.root)
        user = {"user": 65534} if os.geteuid() == 0 else {}
        for words, out in (["--resume"], "out"), (["--overwrite"], "out"), ([], "out/new"):
            self.assertIn("Permission denied", self.run_case(*words, out=out, status=2, **user))
        self.assertEqual(contents(self.out), before)

    @unittest.skipUnless(os.path.exists("/dev/full"), "needs /dev/full")
    def test_a_full_disk_is_named_and_the_run_goes_on_later(self) -> None:
        self.run_case(*OFTEN, out="straight")
        for name in "checkpoint", "frames/fields_000003.vtu", "fields.pvd", "report.html":
            with self.subTest(name):
                shutil.rmtree(self.out, ignore_errors=True)
                process, messages = self.hold(*OFTEN)
                (self.out / f"{name}.partial").symlink_to("/dev/full")
                with open(messages, "rb", closefd=False) as stream:
                    self.assertIn(f"{name}.partial: No space left on device; the disk is full", stream.read().decode())
                self.assertEqual(process.wait(), 1)
                self.assertEqual(summary(self.out)["status"], "failed")
                self.assert_whole()
                self.run_case("--resume", *OFTEN)
                self.assert_same_results(self.out, self.root / "straight")

    def test_a_write_that_finds_no_room_leaves_whole_files(self) -> None:
        """A limit on the size of files stands in for a full disk."""
        words = sets("time.end=1.5", "output.frames=0", "mesh.box.cells=[4,8]")
        self.run_case(*words, out="straight")
        self.run_case("--steps", "5", *words)
        saved = (self.out / "checkpoint").read_bytes()
        for limit, victim in (len(saved) // 2, "checkpoint"), (2 * len(saved), "history.csv"):
            said = self.run_case("--resume", *words, status=1,
                                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
            self.assertIn(f"cannot write {self.out / victim}", said)
            lines = (self.out / "history.csv").read_text().split("\n")
            self.assertEqual(lines.pop(), "")
            self.assertEqual({line.count(",") for line in lines}, {lines[0].count(",")})
            self.assertEqual(summary(self.out)["status"], "failed")
            self.assertEqual(list(self.out.rglob("*.partial")), [])
        self.run_case("--resume", *words)
        self.assert_same_results(self.out, self.root / "straight")


if __name__ == "__main__":
    unittest.main()
