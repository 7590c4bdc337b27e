"""The grade line along a lateral, reach by reach. Its flow falls at each outlet, and so does its loss."""

from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil

import numpy as np

from apps.hydraulics.formulas import FLOW_EXPONENT
from apps.hydraulics.results import SegmentResult


@lru_cache(maxsize=64)
def reach_shares(outlets: int, through_share: float = 0.0) -> Sequence[float]:
    """The share of a lateral's loss that lies upstream of its start, and of each outlet.

    `through_share` of its flow goes on past the last outlet.

    >>> [round(share, 3) for share in reach_shares(2)]  # 1 / (1 + 0.5^1.852) is in the first reach
    [0.0, 0.783, 1.0]
    """
    flows = through_share + (1 - through_share) * np.arange(outlets, 0, -1) / outlets
    lost = np.concatenate(([0.0], np.cumsum(flows**FLOW_EXPONENT)))
    return array("d", (lost / lost[-1]).tobytes())


def turning_outlets(row: SegmentResult, spread_ft: float) -> Iterator[int]:
    """The number of the weakest outlet on each falling stretch of a lateral's ground.

    Pressure drops while a reach loses more than the ground falls, and then climbs again.
    """
    shares, count = row.reach_shares, row.segment.lateral_outlets
    if not (spacing_ft := row.segment.length_ft / count):
        return
    for (x0, z0), (x1, z1) in pairwise(row.ground):
        first, last = max(ceil(x0 / spacing_ft), 1), min(int(x1 / spacing_ft), count)
        if z1 < z0 and first < last:
            fall_ft = (z0 - z1) / (x1 - x0) * spacing_ft
            yield first + bisect_left(
                range(first, last), -fall_ft, key=lambda n: -spread_ft * (shares[n + 1] - shares[n])
            )
