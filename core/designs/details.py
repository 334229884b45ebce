"""What the classical families have to tell beyond their runs: the records in `Plan.details`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FractionDetails:
    """A regular two-level design. A full factorial has no generators and no `resolution`.

    `word_counts` counts the defining words of 3, 4, 5 and 6 letters. Each chain of `aliases` lists
    effects that cannot be told apart, such as ("A", "B*D", "-C*E"). `confounded` are the
    interactions that cannot be told from the blocks, or that are tested between whole plots.
    """

    generators: tuple[str, ...]
    resolution: int | None
    word_counts: tuple[int, ...]
    aliases: tuple[tuple[str, ...], ...]
    confounded: tuple[str, ...] = ()


@dataclass(frozen=True)
class Marginal:
    """One factor's support points, in real units, and the share of the runs at each."""

    name: str
    support: tuple[float | str, ...]
    masses: tuple[float, ...]


@dataclass(frozen=True)
class ProductDetails:
    """`efficiency` is the percentage of the unrounded design's D-efficiency that rounding keeps."""

    marginals: tuple[Marginal, ...]
    efficiency: float | None = None
