"""Baffles, the axis and split meshes, from a Gmsh script to the results."""
import pathlib
import shutil
import unittest

from command import CommandTest, rows, sets, summary
from geometry import TANK, TWO_LEVELS, make_mesh

ADAPT = sets("mesh.adapt={finest=4e-4}")

TUBE = """h = 0.25;
Point(1) = {GAP, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {1, 2, 0, h}; Point(4) = {GAP, 2, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 7; Transfinite Curve{2, 4} = 13; Transfinite Surface{1}; Recombine Surface{1};
Physical Curve("walls") = {1, 2, 3}; Physical Surface("fluid") = {1};
"""
SAVED = pathlib.Path(__file__).with_name("gap_at_axis")
RISING_DROP = (SAVED / "drop.toml").read_text(encoding="utf-8")
NO_ENTRY = sets("boundary={walls={type='no-slip'}}")


class BaffleTest(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.case.write_text(TWO_LEVELS, encoding="utf-8")
        make_mesh(self.root, TANK)

    def check(self, *settings: str, status: int = 0) -> str:
        result = self.call("check", str(self.case), *sets(*settings), status=status)
        return result.stdout + result.stderr

    def assert_two_levels(self, delta: float) -> None:
        """On the two sides of the baffle, from the start on."""
        heights = [float(row["y"]) for row in rows(self.out / "contacts.csv")]
        self.assertLess(max(min(abs(y - 0.006), abs(y - 0.003)) for y in heights), delta)
        self.assertAlmostEqual(max(heights), 0.006, delta=delta)
        self.assertAlmostEqual(min(heights), 0.003, delta=delta)

    def test_a_baffle_keeps_two_levels_of_water_while_the_mesh_adapts_and_the_run_resumes(self) -> None:
        self.assertIn("a wall with two sides", self.run_case(*ADAPT))
        self.assert_two_levels(5e-5)
        self.run_case("--steps", "7", *ADAPT, out="resumed")
        self.run_case("--resume", *ADAPT, out="resumed")
        self.assert_same_results(self.root / "resumed", self.out)

    def test_without_an_entry_the_flow_passes(self) -> None:
        words = [*ADAPT, *sets("boundary={tank={type='free-slip'}}")]
        self.assertIn("which the flow passes", self.run_case(*words))
        self.assertGreater(float(rows(self.out / "history.csv")[-1]["drop_velocity_x"]), 0.01)

    def test_a_baffle_in_an_axisymmetric_mesh_is_a_tube(self) -> None:
        self.run_case(*ADAPT, *sets("mesh.axisymmetric=true"))
        self.assert_two_levels(5e-5)

    def test_a_plate_in_a_mesh_of_prisms_keeps_the_levels(self) -> None:
        geometry = TANK[:TANK.index("Physical")].replace("h = 1.5", "h = 1")
        make_mesh(self.root, geometry + """
            // Gmsh does not extrude an embedded curve, so the tank has two halves.
            Delete{Surface{1};} Delete{Curve{4};} Point(7) = {10, 10, 0, h};
            Line(7) = {6, 7}; Line(8) = {4, 7}; Line(9) = {7, 5};
            Curve Loop(2) = {1, 6, 7, 9, 5}; Plane Surface(2) = {2};
            Curve Loop(3) = {2, 3, 8, -7, -6}; Plane Surface(3) = {3};
            a[] = Extrude{0, 0, 1}{Surface{2, 3}; Layers{1}; Recombine;};
            Physical Surface("baffle") = {a[3]}; Physical Volume("fluid") = {1, 2};
        """)
        self.run_case("--steps", "5", *sets("fluids.gravity=[0,-9.81,0]", "mesh.periodic=['z']",
                                            "boundary={unnamed={type='free-slip'}, baffle={type='wall'}}",
                                            "interface.thickness=6e-4"))
        self.assert_two_levels(2e-4)

    def test_a_baffle_may_share_the_name_of_the_outer_wall(self) -> None:
        make_mesh(self.root, TANK.replace('"tank") = {1:5}; Physical Curve("baffle") = {6}', '"baffle") = {1:6}'))
        self.run_case(*ADAPT, *sets("boundary={baffle={type='wall', contact_angle=90}}"))
        self.assert_two_levels(5e-5)

    def test_an_entry_that_cannot_be_a_baffle_is_told_why(self) -> None:
        self.assertIn("can only be a wall", self.check("boundary.baffle={type='open'}", status=2))
        self.assertIn("did you mean `baffle`?", self.check("boundary={baffel={type='no-slip'}}", status=2))
        make_mesh(self.root, TANK.replace("Curve{6} In Surface{1};", ""))
        self.assertIn("embed it with `Curve{…} In Surface{…}`", self.check(status=2))

    def test_a_piece_of_a_split_mesh_stands_for_the_whole(self) -> None:
        make_mesh(self.root, TANK + "Mesh.PartitionOldStyleMsh2 = 0;", "-part", "3", "-part_split")
        whole, pieces = self.check(), self.check("mesh.file=mesh_2.msh")
        self.assertIn("all of mesh_1.msh to mesh_3.msh", pieces)
        self.assertEqual(pieces.split("Dimensionless")[0], whole.split("Dimensionless")[0])

    def test_a_case_with_entries_for_the_groups_of_partitions_keeps_them(self) -> None:
        make_mesh(self.root, TANK + "Mesh.PartitionOldStyleMsh2 = 0;", "-part", "2")
        entries = ", ".join(f"'_part{{{part}}}_physical{{1}}_dim{{1}}'={{type='no-slip'}}" for part in (1, 2))
        self.assertIn("The case is valid", self.check(f"boundary={{{entries}}}"))


class AxisTest(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.case.write_text(RISING_DROP, encoding="utf-8")

    def rise(self, gap: str, *words: str) -> tuple[float, str]:
        make_mesh(self.root, TUBE.replace("GAP", gap))
        messages = self.run_case("--overwrite", *words)
        return float(rows(self.out / "history.csv")[-1]["drop_velocity_y"]), messages

    def test_a_drop_rises_alike_if_the_axis_is_missed_by_a_hair(self) -> None:
        exact, _ = self.rise("0", *NO_ENTRY)
        for gap, words in ("1e-6", []), ("-1e-5", NO_ENTRY):
            speed, messages = self.rise(gap, *words)
            self.assertAlmostEqual(speed / exact, 1, delta=1e-3)
            self.assertIn("moved to x = 0", messages)
        speed, messages = self.rise("1e-6", *sets("mesh.as_is=true"))
        self.assertLess(speed / exact, 0.95)
        self.assertIn("acts as a wire of radius 1e-06", messages)

    def test_a_wider_gap_is_named_and_no_wall_is_advised(self) -> None:
        self.assertIn("acts as a wire of radius 0.002", self.rise("2e-3")[1])
        message = self.run_case("--overwrite", *NO_ENTRY, status=2)
        self.assertIn("just misses the axis, by 0.002", message)
        self.assertNotIn("such as", message)

    def test_a_run_that_release_1_0_began_on_the_wire_goes_on_with_it(self) -> None:
        shutil.copy(SAVED / "mesh.msh", self.root)
        shutil.copytree(SAVED / "out", self.out)
        self.assertIn("acts as a wire", self.run_case("--resume", "--steps", "4"))
        self.run_case("--resume")
        self.assertEqual(summary(self.out)["status"], "done")


if __name__ == "__main__":
    unittest.main()
