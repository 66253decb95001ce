"""The command with MPI against the one without: MENISCUS=build/meniscus ranks_test.py build-petsc/meniscus PROGRAM...

The programs are tests of the library that must pass on several processes.
"""
import base64
import json
import math
import os
import pathlib
import shutil
import subprocess
import sys
import unittest

import meshio
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

sys.path.insert(0, str(pathlib.Path(__file__).parents[1] / "driver"))
from command import CommandTest, frames, rows, sets, summary  # noqa: E402
from geometry import TANK, TWO_LEVELS, make_mesh  # noqa: E402

PARALLEL = os.path.abspath(sys.argv.pop(1))
PROGRAMS = [os.path.abspath(sys.argv.pop(1)) for _ in sys.argv[1:3]]
CASES = pathlib.Path(__file__).parents[2] / "examples" / "cases"
OPEN_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_pml": "ob1", "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_mpi_yield_when_idle": "1"}
CUBE = sets("mesh.box={min=[0,0,0], max=[0.5,1,0.5], cells=[4,8,4]}", "fluids.gravity=[0,-0.98,0]",
            "interface.thickness=0.12", "initial.drop=[{center=[0,0.6,0], radius=0.35}]",
            "boundary.zmin={type='free-slip'}", "boundary.zmax={type='no-slip'}")
CHANNEL = sets("boundary.ymin={type='inflow', velocity=['0', 'x*(0.5-x)*(1+t)'], phase='outer'}",
               "boundary.ymax={type='open', pressure='100+x'}")


class RanksTest(CommandTest):
    def on_ranks(self, count, *words, status=0, out="parallel", program=PARALLEL):
        result = subprocess.run(["mpirun", "-n", str(count), program, *self.run_words(*words, out=out)],
                                capture_output=True, encoding="utf-8", env=os.environ | OPEN_MPI, timeout=300)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout + result.stderr

    def assert_serial_result(self):
        for name in "history.csv", "contacts.csv", "boundaries.csv", "drops.csv":
            ours, theirs = rows(self.root / "parallel" / name), rows(self.out / name)
            self.assertEqual(len(ours), len(theirs))
            columns = {"energy", "physical_dissipation", "boundary_work", "drop_velocity_y", "y", "volume", "drop"}
            for column in columns & set(*theirs[:1]):
                values = [(float(a[column]), float(b[column])) for a, b in zip(ours, theirs)]
                size = max(abs(float(row[column.replace("boundary_work", "physical_dissipation")])) for row in theirs)
                self.assertLessEqual(max(abs(a - b) for a, b in values), 5e-4 * size, column)
        # Each solve leaves an error of 1e-3 in the pressure.
        ours, theirs = ([float(row[f"force_{axis}"]) for row in rows(folder / "boundaries.csv") if row["step"] != "0"
                         for axis in "xy"] for folder in (self.root / "parallel", self.out))
        self.assertLessEqual(max(abs(a - b) for a, b in zip(ours, theirs)), 2e-3 * max(map(abs, theirs)))
        ours, theirs = (rows(folder / "history.csv")[-1] for folder in (self.root / "parallel", self.out))
        if float(theirs["boundary_work"]) == 0:
            self.assertAlmostEqual(float(ours["content"]) / float(theirs["content"]), 1, delta=1e-11)

    def compare(self, count, *words):
        with self.subTest(count=count, words=words):
            self.run_case("--overwrite", "--steps", "4", *words)
            self.on_ranks(count, "--overwrite", "--steps", "4", *words)
            self.assert_serial_result()

    def test_every_scheme_gives_the_serial_result(self):
        for count, scheme in (2, "decoupled"), (3, "coupled"), (2, "linear"), (4, "bdf2"), (2, "midpoint"):
            self.compare(count, *sets(f"time.scheme={scheme}", "time.step=0.02"))

    def test_every_geometry_gives_the_serial_result(self):
        self.compare(3, *CUBE, *sets("time.step=0.02"))
        self.compare(2, *CHANNEL, *sets("time.scheme=midpoint"))
        self.compare(2, *sets("time.scheme=bdf2", "time.tolerance=1e-2", "initial.relax=true"))
        self.case.write_text("".join(line for line in self.case.read_text().splitlines(True) if line[:2] != "ym"))
        self.compare(3, *sets("mesh.periodic=['y']", "initial.drop=[{center=[0,0.9], radius=0.25}]"))

    def test_the_precise_model_gives_the_serial_result(self):
        precise = sets("interface.model=precise", "time.scheme=bdf2")
        self.compare(3, *precise, *sets("time.step=0.02", "time.tolerance=1e-3"))
        self.compare(2, *precise, *CHANNEL, *sets("time.scheme=midpoint"))
        self.compare(2, *precise, *CUBE)

    def test_heat_a_surfactant_and_a_shear_viscosity_give_the_serial_result(self):
        self.case.write_bytes((CASES.parents[1] / "tests" / "driver" / "every_key" / "physics.toml").read_bytes())
        for count, scheme in (3, "bdf2"), (2, "midpoint"):
            words = ["--overwrite", "--steps", "4",
                     *sets("mesh.adapt=false", f"time.scheme={scheme}", "time.step=1e-4",
                           "boundary.ymin.advancing_angle=60", "boundary.ymin.receding_angle=50")]
            self.run_case(*words)
            self.on_ranks(count, *words)
            ours, theirs = (rows(folder / "history.csv")[-1] for folder in (self.root / "parallel", self.out))
            # Each solve leaves an error of 1e-3 in the flow.
            for column, bound in {"drop_velocity_y": 2e-3, "mean_viscosity": 2e-3, "surfactant_adsorbed": 2e-5,
                                  "surfactant_total": 2e-5, "mean_tension": 1e-5, "mean_temperature": 1e-6}.items():
                self.assertAlmostEqual(float(ours[column]) / float(theirs[column]), 1, delta=bound, msg=column)

    def test_solids_patches_and_an_earlier_run_reach_every_process(self):
        self.run_case("--steps", "2", out="earlier")
        self.compare(2, *sets("mesh.solid=[{name='post', ball={center=[0.3, 0.2], radius=0.1}}]",
                              "mesh.patch=[{name='spot', on='ymax', where='x < 0.21'}]",
                              "boundary.post={type='no-slip'}",
                              "boundary.spot={type='free-slip'}", f"initial.from='{self.root / 'earlier'}'"))

    def test_real_walls_give_the_serial_result_and_resume(self):
        wall = sets("boundary.xmin={type='wall', advancing_angle='80 - t', receding_angle=50, line_friction=5, "
                    "microscopic_length=1e-6, velocity=[0, 'y * (1 - y)']}", "time.scheme=bdf2")
        self.compare(2, *wall, *CUBE, *sets("boundary.xmin.velocity=[0, 0, 0]"))
        self.compare(3, *wall)
        self.run_case("--resume", "--steps", "8", *wall)
        self.on_ranks(2, "--resume", "--steps", "8", *wall)
        self.assert_serial_result()

    def test_a_gmsh_mesh_gives_the_serial_result(self):
        shutil.copy(CASES / "pore.msh", self.root)
        shutil.copy(CASES / "pore.toml", self.case)
        self.compare(2, *sets("interface={thickness=3e-6, mobility=1e-10}", "time.step=1e-7"))

    def test_a_baffle_gives_the_serial_result(self):
        make_mesh(self.root, TANK.replace("h = 1.5", "h = 0.5"), "-part", "2", "-part_split")
        self.case.write_text(TWO_LEVELS)
        self.compare(3, *sets("mesh.file=mesh_1.msh", "boundary.baffle.contact_angle=60"))

    def test_a_run_resumes_on_any_number_of_processes_and_vtk_reads_its_frames(self):
        scheme = sets("time.scheme=bdf2")
        self.run_case(*scheme)
        self.on_ranks(2, "--steps", "6", *scheme)
        self.run_case("--resume", "--steps", "12", *scheme, out="parallel")
        self.on_ranks(3, "--resume", *scheme)
        self.assert_serial_result()
        listed = frames(self.root / "parallel")
        self.assertEqual([time for time, _ in listed], [time for time, _ in frames(self.out)])
        self.assertEqual([path.suffix for _, path in listed], [".pvtu"] * 5)
        # VisIt needs as many pieces in each frame as in the first.
        self.assertEqual([path.read_text().count("<Piece ") for _, path in listed], [2] * 5)

        reader, integral = vtkXMLPUnstructuredGridReader(), vtkIntegrateAttributes()
        reader.SetFileName(str(listed[-1][1]))
        integral.SetInputConnection(reader.GetOutputPort())
        integral.Update()
        self.assertEqual((reader.GetNumberOfPieces(), reader.GetOutput().GetNumberOfCells()), (2, 256))
        self.assertTrue(math.isclose(integral.GetOutput().GetPointData().GetArray("phase").GetValue(0),
                                     float(rows(self.out / "history.csv")[-1]["phase_integral"]), rel_tol=1e-9))

        self.run_case("--overwrite", *scheme, out="parallel")
        self.assert_same_results(self.root / "parallel", self.out)
        self.on_ranks(2, "--resume", *scheme, *sets("time.end=0.11"))
        self.assertEqual([path.suffix for _, path in frames(self.root / "parallel")], [".vtu"] * 6)
        # Both processes wrote that file.
        shared, reader = frames(self.root / "parallel")[-1][1], vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(shared))
        integral.SetInputConnection(reader.GetOutputPort())
        integral.Update()
        self.assertTrue(math.isclose(integral.GetOutput().GetPointData().GetArray("phase").GetValue(0),
                                     float(rows(self.out / "history.csv")[-1]["phase_integral"]), rel_tol=1e-9))
        self.assertEqual(sum(len(block) for block in meshio.read(shared).cells), 256)

    def test_an_adaptive_mesh_gives_the_serial_result_and_resumes_anywhere(self):
        falling = sets("mesh.box.cells=[2, 4]", "mesh.adapt={finest=0.03, grading=0.5}", "fluids.gravity=[-1, -30]",
                       "interface.thickness=0.03", "time={scheme='bdf2', step=0.002, end=0.12}")
        sticky = sets("boundary.xmin={type='wall', advancing_angle=100, receding_angle=80, slip_length=0.05}",
                      "interface={model='precise', thickness=0.03}")
        for count, words in (2, falling), (4, falling + sticky):
            with self.subTest(count=count):
                self.run_case("--overwrite", *words)
                self.assertGreater(summary(self.out)["effort"]["remeshes"], 1)
                self.on_ranks(count, "--overwrite", "--steps", "20", *words)
                self.run_case("--resume", "--steps", "30", *words, out="parallel")
                self.on_ranks(3, "--resume", *words)
                self.assert_serial_result()
                for key in "cells", "unknowns":
                    self.assertEqual(summary(self.root / "parallel")[key], summary(self.out)[key])
                last = [json.loads(max((folder / "outlines").glob("0*")).read_text())
                        for folder in (self.root / "parallel", self.out)]
                for name, indices in last[1]["parts"].items():
                    self.assertEqual(len(base64.b64decode(last[0]["parts"][name])), len(base64.b64decode(indices)))

    def test_the_runs_of_the_first_release_resume(self):
        saved = CASES.parents[1] / "tests" / "driver" / "version_1"
        for name, count in ("fixed", 2), ("adaptive", 3):
            self.case = saved / f"{name}.toml"
            self.on_ranks(count, "--resume", out=shutil.copytree(saved / name, self.root / name).name)
            found, expected = rows(self.root / name / "history.csv")[-1], rows(saved / f"{name}.csv")
            for column in "energy", "centroid_y", "velocity_y":
                values = [float(row[column]) for row in expected]
                self.assertAlmostEqual(float(found[column]), values[-1], delta=1e-2 * (max(values) - min(values)))

    def test_settling_ends_alike(self):
        self.case = CASES.parents[1] / "tests" / "driver" / "cases" / "plain-drop.toml"
        words = sets("time.until=equilibrium", "interface.resolution=8")
        self.run_case(*words)
        self.on_ranks(2, *words)
        self.assertTrue(summary(self.root / "parallel")["at_rest"])
        ours, theirs = (rows(folder / "history.csv")[-1] for folder in (self.root / "parallel", self.out))
        self.assertAlmostEqual(float(ours["energy"]) / float(theirs["energy"]), 1, delta=1e-3)

    def test_programs_pass_on_several_processes(self):
        for program in PROGRAMS:
            result = subprocess.run(["mpirun", "-n", "3", program], capture_output=True, encoding="utf-8",
                                    env=os.environ | OPEN_MPI, cwd=self.root, timeout=300)
            self.assertEqual(result.returncode, 0, result.stderr)

    def test_an_error_ends_all_processes_with_one_message(self):
        broken = "boundary.ymax={type='no-slip', velocity=['0*sqrt(abs(t - 0.015) + x - 1e-9)', '0']}"
        for status, cause, words in ((2, "thicknes", sets("interface.thicknes=1")),
                                     (2, "too many", sets("mesh.box.cells=[1, 2]")),
                                     (1, "ymax", sets(broken))):
            with self.subTest(cause):
                errors = [line for line in self.on_ranks(3, "--overwrite", *words, status=status).splitlines()
                          if line.startswith("error")]
                self.assertEqual(len(errors), 1, errors)
                self.assertIn(cause, errors[0])

    def test_a_direct_solver_takes_over_where_multigrid_fails(self):
        stiff = ["--steps", "1", *sets("time.step=0.05", "interface.mobility=1", "mesh.box.cells=[16,32]")]
        self.run_case(*stiff)
        # The second is what a PETSc without MUMPS and SuperLU_DIST gets.
        for kind, options in ("lu", []), ("redundant", ["-phase_direct_pc_type", "redundant"]):
            text = self.on_ranks(2, "--overwrite", *stiff, "-phase_pc_type", "none", "-phase_direct_ksp_view", *options)
            self.assertIn(f"type: {kind}", text)
            self.assertNotIn("Option left", text)
            ours, theirs = (rows(folder / "history.csv")[-1] for folder in (self.root / "parallel", self.out))
            self.assertAlmostEqual(float(ours["energy"]) / float(theirs["energy"]), 1, delta=5e-4)

    def test_petsc_options_reach_the_solvers(self):
        text = self.on_ranks(2, "--steps", "1", "-pressure_pc_type", "redundant", "-pressure_ksp_view")
        self.assertIn("type: redundant", text)
        self.assertEqual(summary(self.root / "parallel")["status"], "done")
        self.assertIn("nonsense", self.on_ranks(1, "--overwrite", "-pc_type", "nonsense", status=1))


if __name__ == "__main__":
    unittest.main()
