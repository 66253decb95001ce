"""What a study of the paper finds, and the numbers that stand for the paper's words."""
import dataclasses

from harness import Figure

# Relative differences.
SAME = 0.01  # at most, for "virtually no difference" and "negligible"
SIMILAR = 0.05  # at most, for "similar" and "near"; beyond it, "noticeably different"
FAR = 0.2  # at least, for "greatly" and "far"; at most, for "around" a number


@dataclasses.dataclass(frozen=True)
class Claim:
    """A statement of the paper. One that does not hold is a result, not a failure."""
    text: str
    found: str
    holds: bool


# A Figure checks the runs against what is known without the paper, and must be met.
Finding = Claim | Figure


def gap(value: float, reference: float) -> float:
    return abs(value / reference - 1)
