"""What a study of the paper finds, and the numbers that stand for the paper's words."""
import dataclasses

from harness import Figure

# Relative differences.
SAME = 0.01  # at most, for "virtually no difference" and "negligible"
SIMILAR = 0.05  # at most, for "similar" and "near"; beyond it, "noticeably different"
FAR = 0.2  # at least, for "greatly" and "far"; at most, for "around" a number


@dataclasses.dataclass(frozen=True)
class Claim:
    """A statement of the paper. One that the runs do not bear out is an expected failure, and says why."""
    text: str
    found: str
    holds: bool
    shortfall: str = ""
    shows_if_quick: bool = False  # the tiny runs come to the same verdict, for the same reason

    @property
    def figure(self) -> Figure:
        return Figure(f"Claim: {self.text}", self.holds, "", least=1, note=self.found, shortfall=self.shortfall)


# A Figure checks the runs against what is known without the paper.
Finding = Claim | Figure


def gap(value: float, reference: float) -> float:
    return abs(value / reference - 1)
