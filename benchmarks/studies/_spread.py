"""Drops of real fluids on a wall, from a micrometre to a centimetre and from 5° to 175°. SI units."""
import math
import random
from collections.abc import Iterator

from _cases import FREE, drop

# Density and viscosity near 20 °C.
FLUIDS = {"air": (1.2, 1.8e-5), "water": (998, 1e-3), "glycerol": (1260, 1.41), "ethanol": (789, 1.2e-3),
          "mercury": (13534, 1.5e-3), "thin silicone": (950, 0.019), "silicone": (960, 0.05), "olive oil": (920, 0.08)}
# The inner fluid, the outer one, and their surface tension.
PAIRS = [("water", "air", 0.0728), ("glycerol", "air", 0.063), ("ethanol", "air", 0.022), ("silicone", "air", 0.021),
         ("mercury", "air", 0.485), ("water", "thin silicone", 0.036), ("air", "water", 0.0728),
         ("olive oil", "water", 0.025)]
ANGLES = [5, 20, 45, 90, 110, 135, 160, 175]


def spread(seed: int) -> Iterator[tuple[list[str], dict[str, object]]]:
    """The fluids, radius, angle and geometry of each case in words, and its tables.

    The seed deals out the radii and the angles, so all are used.
    """
    chance, count = random.Random(seed), len(PAIRS)
    radii = [10 ** (-6 + 4 * i / (count - 1)) for i in range(count)]
    for (inner, outer, tension), radius, angle in zip(PAIRS, chance.sample(radii, count), chance.sample(ANGLES, count)):
        axisymmetric, height = chance.choice([False, True]), chance.choice([0, 0.9])
        density, viscosity = (max(values) for values in zip(FLUIDS[inner], FLUIDS[outer]))
        capillary_time = max(math.sqrt(density * radius**3 / tension), 3 * viscosity * radius / tension)
        pair: dict[str, object] = {key: dict(zip(["density", "viscosity"], FLUIDS[name]))
                                   for key, name in (("inner", inner), ("outer", outer))}
        boundary: dict[str, object] = {"xmax": {"type": "no-slip"}, "ymax": {"type": "no-slip"},
                                       "ymin": {"type": "wall", "contact_angle": angle}}
        size = f"{1e6 * radius:.2g} µm" if radius < 1e-4 else f"{1e3 * radius:.2g} mm"
        yield ([f"{inner} in {outer}", size, f"{angle}°", "axisymmetric" if axisymmetric else "planar"],
               {"mesh": {"box": {"min": [0, 0], "max": [5 * radius, 3 * radius]}, "axisymmetric": axisymmetric},
                "fluids": pair | {"surface_tension": tension, "gravity": [0, -9.81]},
                "initial": drop([0, height * radius], radius),
                "boundary": boundary if axisymmetric else boundary | {"xmin": FREE},
                "time": {"end": 4 * capillary_time}})
