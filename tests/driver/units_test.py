"""The same case in other units gives the same history, the same numbers in `check` and the same warnings."""
import dataclasses
import math
import pathlib
import re
import unittest

from command import CommandTest, rows, summary


@dataclasses.dataclass(frozen=True)
class Units:
    length: float = 1
    time: float = 1
    mass: float = 1

    def of(self, length: int, time: int = 0, mass: int = 0) -> float:
        return self.length**length * self.time**time * self.mass**mass


# A drop of water with a radius of 1 µm in SI, and lengths of 1e3 with masses of 1e12.
OTHERS = Units(4e-6, math.sqrt(24.5 * 4e-6**3 / 0.07), 4e-6**3), Units(1e3, 7, 1e12)


def case(units: Units, *, scheme: str = "bdf2", fixed: bool = True, adapt: bool = False, channel: bool = False,
         axisymmetric: bool = False, relax: bool = False, potential: str = "poly2", thickness: float = 0.06) -> str:
    length, time, speed, viscosity = units.length, units.time, units.of(1, -1), units.of(-1, -1, 1)
    x, y = f"(x/{length})", f"(y/{length})"
    wall = (f'{{ type = "wall", contact_angle = "60 + 10*{y}", relaxation = {0.35 * units.of(0, -1, 1)}, '
            + (f"slip_length = {0.05 * length} }}" if channel else f"friction = {140 * units.of(-2, -1, 1)} }}"))
    inflow = f'{{ type = "inflow", velocity = [0, "{speed}*(1 - 4*{x}^2)*(1 + t/{time})"], phase = "inner" }}'
    outlet = f'{{ type = "open", pressure = "{units.of(-1, -2, 1)}*50*{x}" }}'
    return f"""
        [mesh]
        box = {{ min = [0, 0], max = [{0.5 * length}, {length}], cells = {[2, 4] if adapt else [8, 16]} }}
        axisymmetric = {str(axisymmetric).lower()}
        {f"adapt.finest = {0.04 * length}" if adapt else ""}
        [fluids]
        inner = {{ density = {1000 * units.of(-3, 0, 1)}, viscosity = {10 * viscosity} }}
        outer = {{ density = {100 * units.of(-3, 0, 1)}, viscosity = {viscosity} }}
        surface_tension = {24.5 * units.of(0, -2, 1)}
        gravity = [0, {(-100 if adapt else -1) * units.of(1, -2)}]
        [interface]
        thickness = {(0.035 if adapt else thickness) * length}
        potential = "{potential}"
        [initial]
        relax = {str(relax).lower()}
        {f'shape = "0.3 + 0.2*{x}^2 - {y}"' if channel else
         f"drop = [{{ center = [{0.5 * length}, {0.7 * length}], radius = {0.25 * length} }}]"}
        [boundary]
        xmin = {{ type = "free-slip" }}
        xmax = {wall}
        ymin = {inflow if channel else '{ type = "no-slip" }'}
        ymax = {outlet if channel else '{ type = "no-slip" }'}
        [time]
        scheme = "{scheme}"
        end = {0.08 * time}
        {f"step = {0.004 * time}" if fixed else ""}
        [output]
        frames = 2
    """


def unit_of(column: str, units: Units, dimension: int) -> float:
    if re.search("energy|dissipation|work", column):
        return units.of(dimension - 1, -2, 1)
    if re.search("velocity|speed", column):
        return units.of(1, -1)
    if re.search("centroid|^[xy]$", column):
        return units.length
    powers = dict.fromkeys(["phase_integral", "content", "drop_volume"], dimension) | {"interface_area": dimension - 1}
    return units.time if column == "t" else units.of(powers.get(column, 0))


class AnyUnits(CommandTest):
    def assert_same_table(self, path: pathlib.Path, plain: pathlib.Path, units: Units, dimension: int) -> None:
        ours, theirs = rows(path), rows(plain)
        self.assertEqual([row["step"] for row in ours], [row["step"] for row in theirs])
        for column in theirs[0].keys() - {"boundary"}:
            expected = [float(row[column]) for row in theirs]
            found = [float(row[column]) / unit_of(column, units, dimension) for row in ours]
            # What is conserved, or zero, has no range but that of its round-off.
            allowed = 1e-5 * (max(expected) - min(expected)) + 1e-12 * max(1, *map(abs, expected))
            self.assertLessEqual(max(abs(a - b) for a, b in zip(found, expected)), allowed, column)

    def outcome(self, text: str, out: str) -> tuple[list[str], list[str], bool]:
        """What has no unit: the numbers of `check`, the words of the warnings, and the verdict."""
        self.case.write_text(text, encoding="utf-8")
        numbers = self.call("check", "drop.toml").stdout.split("larger ρ and η")[1]
        self.run_case("--overwrite", out=out)
        told = summary(self.root / out)
        return (re.findall(r"(?m)^  .{24}\S+", numbers),
                [re.sub(r"[-+\d.]+(e[-+]\d+)?", "", warning) for warning in told["warnings"]],
                told["energy_inequality"]["held"])

    def compare(self, **options: object) -> None:
        plain = self.outcome(case(Units(), **options), "plain")
        for units in OTHERS:
            with self.subTest(units=units, **options):
                self.assertEqual(self.outcome(case(units, **options), "out"), plain)
                for table in "history.csv", "contacts.csv":
                    self.assert_same_table(self.out / table, self.root / "plain" / table, units,
                                           3 if options.get("axisymmetric") else 2)

    def test_each_scheme(self) -> None:
        for scheme in "coupled", "decoupled", "linear", "bdf2", "midpoint":
            self.compare(scheme=scheme)
        self.compare(scheme="decoupled", potential="obstacle", relax=True)

    def test_a_shape_between_open_ends(self) -> None:
        self.compare(channel=True, scheme="midpoint")
        self.compare(channel=True, axisymmetric=True)

    def test_adaptive_steps_and_meshes(self) -> None:
        self.compare(fixed=False)
        self.compare(adapt=True)
        self.compare(adapt=True, fixed=False)
        self.compare(adapt=True, fixed=False, channel=True)

    def test_warnings(self) -> None:
        for thickness in 0.02, 0.15:
            self.compare(thickness=thickness)
            self.assertTrue(summary(self.out)["warnings"])


if __name__ == "__main__":
    unittest.main()
