"""The driver agrees with what the FEniCS peer gave for the same cases. MENISCUS names the driver.

With --full it runs all 2000 steps of sliding-150 instead, and allows three times the error.
"""
import math
import os
import pathlib
import sys
import tempfile
import unittest

HERE = pathlib.Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "benchmarks"))
import harness  # noqa: E402

FULL = "--full" in sys.argv

# Of how far a quantity moves in the reference. They are a few times what another quadrature rule changes.
TOLERANCES = {"energy": 6e-3, "physical_dissipation": 4e-2, "numerical_dissipation": 4e-2, "gravity_work": 4e-3,
              "centroid_x centroid_y": 2e-3, "velocity_x velocity_y": 2e-3, "stretching": 8e-3}
CONTACT_POSITION, CONTACT_DEGREES, PHASE_DRIFT = 2e-3, 0.6, 1e-10


def largest(errors):
    """max() alone would pass over a NaN."""
    return max((math.inf if math.isnan(error) else abs(error) for error in errors), default=0.0)


def extent(columns):
    return max(max(column) - min(column) for column in columns)


def history_errors(ours, theirs):
    rows = [ours["step"].index(step) for step in theirs["step"]]
    for names, tolerance in TOLERANCES.items():
        error = largest(ours[name][row] - value for name in names.split() for row, value in zip(rows, theirs[name]))
        yield names, error / extent(theirs[name] for name in names.split()), tolerance


def contact_errors(ours, theirs):
    """Each contact point of the reference is compared with the nearest one of ours."""
    def place(row):
        return float(row["x"]), float(row["y"])

    candidates = {}
    for row in ours:
        candidates.setdefault((row["step"], row["boundary"]), []).append(row)
    pairs = [(min(candidates[row["step"], row["boundary"]], key=lambda our: math.dist(place(our), place(row))), row)
             for row in theirs]
    if pairs:
        distance = largest(math.dist(place(our), place(their)) for our, their in pairs)
        yield "contact position", distance / extent(zip(*map(place, theirs))), CONTACT_POSITION
        turn = largest(float(our["angle"]) - float(their["angle"]) for our, their in pairs if their["angle"] != "nan")
        yield "contact angle", turn, CONTACT_DEGREES


def shares_of_tolerances(reference, slack=1, settings={}):
    """Runs the reference's case. A share above 1 is too far."""
    with tempfile.TemporaryDirectory() as scratch:
        run = harness.run(pathlib.Path(os.environ["MENISCUS"]), reference.name, pathlib.Path(scratch), settings)
        contacts = [harness.read_rows(folder / "contacts.csv") for folder in (run.folder, reference)]
    errors = [*history_errors(run.history, harness.read_history(reference)), *contact_errors(*contacts)]
    phase = run.history["phase_integral"]
    return {"phase_integral": largest(value / phase[0] - 1 for value in phase) / PHASE_DRIFT,
            **{name: error / (slack * tolerance) for name, error, tolerance in errors}}


class References(unittest.TestCase):
    def check(self, reference, slack=1):
        shares = shares_of_tolerances(reference, slack)
        worst = max(shares, key=shares.get)
        print(f"{reference.name}: at most {shares[worst]:.0%} of a tolerance, in {worst}")
        self.assertEqual({name: share for name, share in shares.items() if share > 1}, {})

    @unittest.skipIf(FULL, "only the long case is wanted")
    def test_the_small_cases(self):
        references = sorted(HERE.glob("small-*"))
        self.assertEqual(len(references), 6)
        for reference in references:
            with self.subTest(reference.name):
                self.check(reference)

    @unittest.skipIf(FULL, "only the long case is wanted")
    def test_a_wrong_angle_is_noticed(self):
        shares = shares_of_tolerances(HERE / "small-linear-obstacle", settings={"boundary.xmin.contact_angle": 100})
        self.assertGreater(min(shares["energy"], shares["contact position"], shares["contact angle"]), 1)

    @unittest.skipUnless(FULL, "needs --full")
    def test_the_whole_sliding_drop(self):
        self.check(harness.ROOT / "benchmarks" / "reference" / "sliding-150", slack=3)


if __name__ == "__main__":
    unittest.main(argv=[word for word in sys.argv if word != "--full"])
