"""From the weights of an approximate design to whole numbers of runs."""

import numpy as np

from factorwise.core.arrays import Floats, Ints


def efficient_rounding(weights: Floats, runs: int) -> Ints:
    """Pukelsheim and Rieder's (1992) rounding, which keeps the largest share of every weight.

    With fewer runs than weighted points, the heaviest get one run each.
    """
    support = np.flatnonzero(weights > 0)
    shares = weights[support] / weights.sum()
    counts = np.zeros(len(weights), np.intp)
    if runs <= len(support):
        counts[support[np.argsort(-shares, kind="stable")[:runs]]] = 1
        return counts
    own = np.ceil((runs - len(support) / 2) * shares - 1e-9).clip(min=1).astype(np.intp)
    for _ in range(runs - own.sum()):
        own[(own / shares).round(7).argmin()] += 1
    for _ in range(own.sum() - runs):
        own[((own - 1) / shares).round(7).argmax()] -= 1
    counts[support] = own
    return counts
