"""The exact motion of a small capillary wave between two deep, viscous fluids."""
import cmath
import dataclasses
import math

import numpy as np
from _common import Array


@dataclasses.dataclass(frozen=True)
class Wave:
    """In units in which the wave number and the surface tension are 1. Each pair is (lower fluid, upper fluid)."""
    densities: tuple[float, float]
    viscosities: tuple[float, float]

    @property
    def inviscid_frequency(self) -> float:
        return 1 / math.sqrt(sum(self.densities))

    def impedance(self, rate: complex) -> complex:
        """Z(s), the normal stress per normal velocity of an interface that moves as exp(st).

        Vorticity decays into each fluid at the rate m = √(1 + ρs/η). A half-space resists normal motion with
        η m(m + 1) and tangential motion with η(m + 1), and couples the two with ±η(m − 1). The tangential stresses of
        the two fluids cancel, which eliminates the tangential velocity.
        """
        fluids = [(eta, cmath.sqrt(1 + rho * rate / eta)) for rho, eta in zip(self.densities, self.viscosities)]
        lower, upper = (eta * (m - 1) for eta, m in fluids)
        return (sum(eta * m * (m + 1) for eta, m in fluids)
                - (lower - upper) ** 2 / sum(eta * (m + 1) for eta, m in fluids))

    def mode(self) -> complex:
        """−damping + i·frequency: the root of the dispersion relation s Z(s) + 1 = 0."""
        rate = 1j * self.inviscid_frequency
        for _ in range(200):
            rate = 1j * cmath.sqrt(rate / self.impedance(rate))
        return rate

    def amplitude(self, time: float) -> float:
        """After a release from rest at amplitude 1, as in Prosperetti's solution, for up to three periods.

        Its Laplace transform Z/(sZ + 1) is inverted along Talbot's contour, which must enclose the mode.
        """
        if time == 0:
            return 1
        radius, count, total = max(self.inviscid_frequency, 4 / time), 400, 0j
        for angle in ((i + 0.5) * math.pi / count for i in range(count)):
            cotangent = 1 / math.tan(angle)
            rate = radius * angle * (cotangent + 1j)
            slope = 1 + 1j * (angle + (angle * cotangent - 1) * cotangent)
            total += cmath.exp(rate * time) * slope / (rate + 1 / self.impedance(rate))
        return radius / count * total.real


def fitted_mode(times: Array, values: Array, lag: float) -> complex:
    """−damping + i·frequency of a damped cosine, which obeys y(t + lag) = p y(t) + q y(t − lag) + c (Prony).

    The first two lags are left out, since the boundary layers are still forming then.
    """
    samples = np.linspace(3 * lag, times[-1] - lag, 400)
    before, now, after = (np.interp(samples + shift, times, values) for shift in (-lag, 0, lag))
    p, q, _ = np.linalg.lstsq(np.column_stack([now, before, np.ones_like(now)]), after, rcond=None)[0]
    return cmath.log(p / 2 + cmath.sqrt(p * p / 4 + q)) / lag
