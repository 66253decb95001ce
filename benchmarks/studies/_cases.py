"""Tables of a case file, for the studies that write their own. The surface tension is 1."""
import math

FREE = {"type": "free-slip"}
# A plane of symmetry on which contacts.csv reports the interface.
MIRROR = {"type": "wall", "contact_angle": 90, "friction": 0}


def fluids(densities: tuple[float, float], viscosities: tuple[float, float], **others: object) -> dict[str, object]:
    """Each pair is (inner fluid, outer fluid)."""
    inner, outer = ({"density": rho, "viscosity": eta} for rho, eta in zip(densities, viscosities))
    return {"inner": inner, "outer": outer, "surface_tension": 1} | others


def box(extent: list[float], size: float) -> dict[str, object]:
    return {"box": {"min": [0] * len(extent), "max": extent, "cells": [round(length / size) for length in extent]}}


def adaptive_box(low: list[float], high: list[float], finest: float) -> dict[str, object]:
    """Its coarse cells are eight times the finest ones, or just under that."""
    cells = [math.ceil((b - a) / (8 * finest) - 1e-9) for a, b in zip(low, high)]
    return {"box": {"min": low, "max": high, "cells": cells}, "adapt": {"finest": finest}}


def sides(dimension: int, **others: object) -> dict[str, object]:
    """The boundaries of a box. Those that are not named slip freely."""
    return {axis + end: FREE for axis in "xyz"[:dimension] for end in ("min", "max")} | others


def drop(center: list[float], radius: float) -> dict[str, object]:
    return {"drop": [{"center": center, "radius": radius}]}
