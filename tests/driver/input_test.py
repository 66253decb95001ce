"""Cases and meshes as people save them, wrong ones, and ones that pass the limits."""
import os
import pathlib
import re
import resource
import unittest

from command import CASE, SQUARE, CommandTest, contents, rows, summary

HERE = pathlib.Path(__file__).parent
ON_FILE = re.sub(r"(?s)box = .*?\n(.*)\[boundary\].*\[time\]", r"""file = "carré à part.msh"\n\1[boundary]
"côté" = { type = "wall", contact_angle = 60.0 }
unnamed = { type = "no-slip" }

[time]""", CASE).replace("0.06", "0.5").replace("[0.0, 0.6]", "[0.0, 0.0]").replace("radius = 0.25", "radius = 0.6")
MESH = SQUARE.replace("NAME", "côté")


def cap() -> None:
    """What a refusal may cost: 150 MB of addresses, and a few seconds of a processor."""
    resource.setrlimit(resource.RLIMIT_AS, (150 * 10**6, 150 * 10**6))
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))


class Input(CommandTest):
    def save(self, case: str, mesh: str = MESH, encoding: str = "utf-8", newline: str = "\n") -> None:
        self.case.write_bytes(case.replace("\n", newline).encode(encoding))
        (self.root / "carré à part.msh").write_bytes(mesh.replace("\n", newline).encode(encoding))

    def refusal(self) -> str:
        limits = {"preexec_fn": cap, "env": {key: os.environ[key] for key in os.environ if "THREADS" not in key}}
        # A program with sanitizers reserves terabytes, and cannot start under the cap.
        if b"__asan_init" in pathlib.Path(self.program).read_bytes():
            limits = {}
        said = self.run_case(status=2, **limits)
        self.assertFalse(self.out.exists())
        self.assertEqual(self.call("check", str(self.case), status=2, **limits).stderr, said)
        return said

    def test_files_from_windows_give_the_same_run(self) -> None:
        self.save(ON_FILE)
        self.run_case("--steps", "2", out="clean")
        self.assertEqual({row["boundary"] for row in rows(self.root / "clean" / "contacts.csv")}, {"côté"})
        typed = ON_FILE.replace(".0,", ",").replace("no-slip", "No_Slip").replace("decoupled", "DECOUPLED")
        for encoding, newline in ("utf-8", "\r"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n"):
            with self.subTest(encoding):
                self.save(typed, MESH, encoding, newline)
                self.run_case("--steps", "2", "--overwrite", out="résultats à part")
                self.assert_same_results(self.root / "résultats à part", self.root / "clean")

    def test_a_wrong_mesh_is_refused_with_its_line(self) -> None:
        for mesh, cause in [(MESH[:MESH.index("3 1 1 0")], r"msh:9: .*truncated"),
                            (MESH.replace("0.5 0.5", "0.5 0"), r"msh:19: .*flat"),
                            (MESH.replace("0.5 0.5", "0,5 0,5"), r"msh:14: .*not a comma"),
                            (MESH.replace("0.5 0.5", "nan 0.5"), r"msh:14: .*finite"),
                            (MESH.replace("$Nodes\n5", "$Nodes\n4000000000"), r"msh:9: .*4000000000")]:
            with self.subTest(cause):
                self.save(ON_FILE, mesh)
                self.assertRegex(self.refusal(), "drop.toml:3: .*" + cause)

    def test_periodic_sides_must_match(self) -> None:
        self.save(ON_FILE.replace("[fluids]", 'periodic = ["x"]\n[fluids]'), MESH.replace("3 1 1 0", "3 1 1.1 0"))
        self.assertRegex(self.refusal(), "drop.toml:5: mesh.periodic.*match")

    def test_what_passes_a_limit_is_refused_at_once(self) -> None:
        for right, wrong, line in [("[8, 16]", "[2300000, 2300000]", 3), ("step = 0.005", "step = 1e-31", 27),
                                   ("[8, 16]", "[" * 100_000 + "]" * 100_000, 3),
                                   ("60.0,", '"' + "(" * 100_000 + "60" + ")" * 100_000 + '",', 20),
                                   ("[fluids]", "adapt = { finest = 1e-9 }\n[fluids]", 5),
                                   ("frames = 4", "frames = 1e12", 31)]:
            with self.subTest(wrong[:30]):
                self.save(CASE.replace(right, wrong))
                self.assertRegex(self.refusal(), f"^error: .*drop.toml:{line}: .*limit.*\n$")

    def test_a_wrong_value_is_refused_before_a_large_box_is_built(self) -> None:
        large = CASE.replace("[8, 16]", "[3000, 3000]")
        for right, wrong, cause in [("60.0,", '"200*y",', "20: .*between 0 and 180"),
                                    ('"free-slip"', '"inflow", velocity = ["-y", 0]', "21: .*no way out"),
                                    ("[0.0, -0.98]", "[1, 0]\n[mesh.adapt]\nfinest = 1e-9", "11: .*limit")]:
            with self.subTest(cause):
                self.save(large.replace(right, wrong))
                self.assertRegex(self.refusal(), "drop.toml:" + cause)

    def test_what_the_run_would_refuse_is_refused_with_its_line(self) -> None:
        tiny = CASE.replace("radius = 0.25", "radius = 1e-6").replace("0.06", "1e-7")
        for case, cause in [(CASE + '[initial]\nvelocity = ["1/(x - 1/32)", 0]', "33: initial.velocity.*not finite"),
                            (tiny + "[mesh.adapt]\nfinest = 1e-7", "33: mesh.adapt.finest.*limit"),
                            (CASE.replace("free-slip", "slip"), "21: .*`free-slip` or `no-slip`")]:
            with self.subTest(cause):
                self.save(case)
                self.assertRegex(self.refusal(), "drop.toml:" + cause)

    def test_wrong_input_leaves_old_results_alone(self) -> None:
        self.run_case("--steps", "1")
        before = contents(self.out)
        self.save(CASE.replace("friction", "fiction"))
        self.assertIn("drop.toml:20: unknown key `fiction`", self.run_case("--overwrite", status=2))
        self.assertEqual(contents(self.out), before)

    def test_every_key_of_the_manual_is_in_a_case_that_runs(self) -> None:
        used = set()
        for self.case in sorted(HERE.glob("every_key/*.toml")):
            with self.subTest(self.case.name):
                self.assertEqual(self.run_case("--overwrite", "--quiet"), "")
                self.assertEqual(summary(self.out)["status"], "done")
            used |= set(re.findall(r"\w+", re.sub("#.*", "", self.case.read_text(encoding="utf-8"))))
        manual = (HERE.parents[1] / "docs" / "cases.md").read_text(encoding="utf-8")
        tables = manual[manual.index("## `[mesh]`"):manual.index("## Expressions")]
        keys = set(re.findall(r"\w+", " ".join(re.findall(r"(?:\| |`, )`([^`\"]*)`(?= \||, `)", tables))))
        self.assertLessEqual({"diagonals", "slip_length", "pressure", "checkpoint_interval"}, keys)
        self.assertEqual(keys - used - {"false"}, set())


if __name__ == "__main__":
    unittest.main()
