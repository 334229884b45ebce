"""Which of several designs to suggest."""

from collections.abc import Sequence

from factorwise.core.evaluation.power import WANTED_POWER
from factorwise.core.evaluation.properties import Properties

# A design may cost this many times the cheapest adequate one and still win by its efficiency.
_DEARER = 1.25


def suggested_design(designs: Sequence[Properties]) -> int | None:
    """The index of the most G-efficient among the cheapest adequate designs; None if there is no choice.

    Adequate is five residual degrees of freedom and the wanted power, as far as any design has them.
    """
    left = [each for each in designs if not each.is_singular and not each.is_weighted]
    if len(designs) < 2 or not left:
        return None
    most_df = max(each.residual_df for each in left)
    left = [each for each in left if not each.has_few_residual_df or each.residual_df == most_df]
    left = [each for each in left if each.lowest_power >= WANTED_POWER] or left
    cheapest = min(each.cost for each in left)
    left = [each for each in left if each.cost <= _DEARER * cheapest]
    return list(designs).index(
        max(left, key=lambda each: (round(each.g_efficiency, 6), -each.cost, -each.runs))
    )
