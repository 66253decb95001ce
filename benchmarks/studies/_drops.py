"""What is known of drops at rest: their shape, and how much of them dissolves."""
import math

import numpy as np
from _common import Array

TENSION_FACTOR = 3 / math.sqrt(8)  # c_W of the potential "poly2"


def cap_volume(dimension: int, base: float, angle: float) -> float:
    """Of a circular segment or a spherical cap, from the radius of its base."""
    sine, cosine = math.sin(angle), math.cos(angle)
    shape = angle - sine * cosine if dimension == 2 else math.pi / 3 * (1 - cosine)**2 * (2 + cosine)
    return shape * (base / sine)**dimension


def cap_angle(dimension: int, base: float, volume: float) -> float:
    """The inverse of cap_volume, by bisection."""
    low, high = 0.0, math.pi
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if cap_volume(dimension, base, middle) < volume else (low, middle)
    return low


def settled_radius(radius: float, thickness: float, area: float) -> float:
    """Of a 2D drop that has paid for a shift of φ by ε/(4 c_W R) in all the area (Gibbs–Thomson); 0 if it cannot."""
    now = radius
    for _ in range(1000):
        square = radius**2 - area * thickness / (8 * math.pi * TENSION_FACTOR * now)
        if square <= 0:
            return 0
        now = math.sqrt(square)
    return now


def sessile_drop(volume: float, angle: float, weight: float) -> dict[str, float]:
    """The height, the centroid and the radius of the base by Young and Laplace, where `weight` is Δρ g/σ."""
    def outline(apex: float) -> Array:
        """From the apex, with this radius of curvature: the radius, the depth, the volume and its moment."""
        def slopes(turn: float, state: Array) -> Array:
            radius, depth = state[:2]
            across, down = np.array([math.cos(turn), math.sin(turn)]) / (
                2 / apex + weight * depth - (math.sin(turn) / radius if turn > 0 else 1 / apex))
            return np.array([across, down, math.pi * radius**2 * down, math.pi * radius**2 * depth * down])

        state, step = np.zeros(4), angle / 400
        for turn in step * np.arange(400):
            middle = state + step / 2 * slopes(turn, state)
            state = state + step * slopes(turn + step / 2, middle)
        return state

    apex = (volume / cap_volume(3, math.sin(angle), angle)) ** (1 / 3)
    for _ in range(40):
        base, height, held, moment = outline(apex)
        apex *= (volume / held) ** (1 / 3)
    return {"height": height, "centroid": height - moment / held, "base": base}
