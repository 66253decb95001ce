"""What is known of drops at rest: their shape, and how much of them dissolves."""
import math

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
