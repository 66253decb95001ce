"""A meniscus that creeps between two plates at x = ±1, against a friction at its contact line."""
import math
from collections.abc import Mapping

import numpy as np
from _cases import MIRROR, adaptive_box, fluids, sides
from _common import Array, Study, column, contact


def relaxing_meniscus(study: Study, first: float, friction: float, wall: Mapping[str, object],
                      interface: Mapping[str, object], finest: float) -> tuple[Array, Array]:
    """Its angles and speeds, on its way from the first angle, in degrees.

    The friction of the line is far above the viscosity, so the meniscus stays an arc, whose depth gives its angle.
    """
    bend = math.cos(math.radians(first))
    run = study.run(f"line-{first}-{finest:.3g}", mesh=adaptive_box([0, -0.64], [1, 0.96], finest),
                    fluids=fluids((1, 1), (1, 1)), interface=interface,
                    initial={"shape": f"(1 - sqrt(1 - ({bend} * x)^2)) / {bend} - y"},
                    boundary=sides(2, xmin=MIRROR, xmax=dict(wall, type="wall")), time={"end": 0.6 * friction})
    times = np.linspace(0.03, 0.6, 20) * friction
    apex, line = (np.interp(times, column(run, "t"), contact(run, side, "y")) for side in ("xmin", "xmax"))
    return (math.pi / 2 - 2 * np.arctan(line - apex))[1:-1], np.gradient(line, times)[1:-1]
