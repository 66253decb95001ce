"""Commands of one's own: app_test.py OWN_COMMAND OWN_MODULES [OWN_MODULES_WITH_MPI]"""
import os
import pathlib
import subprocess
import sys
import unittest

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "driver"))
from command import CommandTest, rows, sets, summary  # noqa: E402

SEXTIC, MODULES, *WITH_MPI = sys.argv[1:]
ALL = sets("time={scheme='sav', end=0.02, tolerance=1e-3}", "interface.potential=power", "term.drag.coefficient=50",
           "boundary.xmin.energy=quintic")
WARM = sets("companion.temperature={initial='y', diffusivity=0.01, tension_slope=-5}")


class OwnCommand(CommandTest):
    def last(self, program, *words, out="out"):
        self.program = program
        self.run_case("--overwrite", *words, out=out)
        return {key: float(value or "nan") for key, value in rows(self.root / out / "history.csv")[-1].items()}

    def refusal(self, *settings):
        return self.call("check", str(self.case), *sets(*settings), status=2).stderr

    def test_with_nothing_chosen_it_is_the_bundled_command(self):
        self.run_case(out="bundled")
        self.last(SEXTIC)
        self.assert_same_results(self.out, self.root / "bundled")

    def test_a_potential_runs_with_keys_of_its_own(self):
        quartic = self.last(self.program, *sets("interface.potential=poly"))["energy"]
        sextic = self.last(SEXTIC, *sets("interface.potential=Sextic"))["energy"]
        self.assertNotAlmostEqual(sextic / quartic, 1, places=5)
        self.assertAlmostEqual(self.last(MODULES, *sets("interface.potential=power"))["energy"] / sextic, 1, places=6)
        self.assertEqual(summary(self.out)["case"]["interface"]["power"], 6)
        fourth = self.last(MODULES, *sets("interface.potential=power", "interface.power=4"))["energy"]
        self.assertAlmostEqual(fourth / quartic, 1, places=6)

    def test_a_wall_law_runs_with_keys_of_its_own(self):
        def energy(keys):
            return self.last(MODULES, *sets(f"boundary.xmin={{type='wall', contact_angle=60, {keys}}}"))["energy"]

        tension = self.last(MODULES) and summary(self.out)["case"]["fluids"]["surface_tension"]
        own, built_in = energy("law='linear', per_speed=5"), energy(f"line_friction={5 * tension}")
        self.assertLess(abs(own - built_in), 1e-3 * abs(own - energy("relaxation=0")))
        self.assertRegex(self.run_case("--overwrite", *sets("time.scheme=sav", "boundary.xmin={type='wall', "
                                                            "contact_angle=60, line_friction=1}"), status=1),
                         "this scheme cannot take the wall `xmin`")

    def test_wrong_keys_are_named(self):
        self.assertIn("this command has none", self.refusal("term.drag.coefficient=1"))
        self.program = MODULES
        power = "interface.potential=power"
        self.assertIn("did you mean `power`", self.refusal("interface.potential=powr"))
        self.assertIn("did you mean `power`", self.refusal(power, "interface.powr=4"))
        self.assertIn("unknown key `power`", self.refusal("interface.power=4"))
        self.assertRegex(self.refusal(power, "interface.power=5"), "^error: [^:]*: interface.power must be an even")
        self.assertIn("term.drag.coefficient is missing", self.refusal("term.drag={}"))
        self.assertIn("did you mean `drag`", self.refusal("term.drug={}"))
        self.assertIn("unknown key `size`", self.refusal("term.drag={coefficient=1, size=2}"))

    def test_a_scheme_and_a_term_adapt_and_resume(self):
        words = [*ALL, *sets("mesh.adapt.finest=0.04")]
        whole = self.last(MODULES, *words, out="whole")
        self.assertTrue(summary(self.root / "whole")["energy_inequality"]["held"])
        self.run_case(*words, "--steps", "7")
        refusal = self.run_case(*words, *sets("term.drag.coefficient=1"), "--resume", status=2)
        self.assertIn("coefficient was 50", refusal)
        self.run_case(*words, "--resume")
        self.assert_same_results(self.out, self.root / "whole")
        braked = self.last(MODULES, *words, *sets("term.drag.coefficient=1e6"))
        self.assertLess(braked["kinetic_energy"], 0.1 * whole["kinetic_energy"])

    def test_a_companion_is_stepped_remeshed_saved_and_written(self):
        for model in "classic", "precise":
            words = [*WARM, *sets(f"interface.model={model}", "mesh.adapt.finest=0.04", "time={end=0.2}")]
            warm = self.last(MODULES, *words, out="whole")
            first = float(rows(self.root / "whole" / "history.csv")[0]["heat"])
            self.assertAlmostEqual(warm["heat"] / first, 1, delta=1e-10)
            self.assertIn(b'Name="temperature"', max((self.root / "whole").glob("*/*.vtu")).read_bytes())
            self.run_case("--overwrite", *words, "--steps", "7")
            self.run_case(*words, "--resume")
            self.assert_same_results(self.out, self.root / "whole")
            passive = self.last(MODULES, *words, *sets("companion.temperature.tension_slope=0"))
            self.assertGreater(warm["drop_velocity_y"] - passive["drop_velocity_y"], 1e-3)

    def on_two_processes(self, *words):
        environment = os.environ | {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                                    "OMPI_MCA_rmaps_base_oversubscribe": "1", "LSAN_OPTIONS": "detect_leaks=0"}
        subprocess.run(["mpirun", "-n", "2", *WITH_MPI, *self.run_words("--quiet", *words, out="two")], check=True,
                       env=environment, timeout=300)
        return rows(self.root / "two" / "history.csv")[-1]

    @unittest.skipUnless(WITH_MPI, "this build has no MPI")
    def test_a_companion_and_the_precise_model_run_and_resume_on_two_processes(self):
        for scheme in "bdf2", "midpoint":
            words = [*WARM, *sets("interface.model=precise", f"time={{scheme='{scheme}', end=0.02, step=0.002}}")]
            alone = self.last(MODULES, *words)
            self.on_two_processes(*words, "--overwrite", "--steps", "5")
            shared = self.on_two_processes(*words, "--resume")
            for column, error in {"energy": 1e-4, "kinetic_energy": 5e-3, "heat": 1e-10, "content": 1e-10}.items():
                self.assertAlmostEqual(float(shared[column]) / alone[column], 1, delta=error, msg=column)

    @unittest.skipUnless(WITH_MPI, "this build has no MPI")
    def test_a_scheme_and_a_term_run_on_two_processes(self):
        words = [*ALL, *sets("time={scheme='sav', end=0.02, step=0.002}")]
        alone = self.last(MODULES, *words)
        shared = self.on_two_processes(*words)
        for column in "energy", "kinetic_energy", "gravity_work":
            self.assertAlmostEqual(float(shared[column]) / alone[column], 1, delta=2e-3)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
