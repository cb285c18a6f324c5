"""One elastic pile as a beam on layers of linear springs, solved exactly. In kN and m."""

import math
from functools import lru_cache

import numpy as np
import scipy


@lru_cache(maxsize=4096)
def head_springs(rigidity: float, layers: tuple[tuple[float, float], ...]) -> tuple[float, float, float]:
    """Sway, coupling and rocking at the head of a pile whose tip is free.

    `layers` are (thickness, kH D) from the head to the tip. In each, EI y'''' + kH D y = 0.
    """
    # (y'', y''') = below @ (y, y') under the depth reached so far; nothing holds the tip.
    below = np.zeros((2, 2))
    for thickness, bedding in reversed(layers):
        # The solutions grow as exp(βz), so a thick layer in one step would lose its digits.
        slices = max(1, math.ceil(thickness * (bedding / (4 * rigidity)) ** 0.25))
        rates = np.eye(4, k=1)
        rates[3, 0] = -bedding / rigidity
        upward = scipy.linalg.expm(-thickness / slices * rates)
        for _ in range(slices):
            top = upward @ np.vstack([np.eye(2), below])
            below = top[2:] @ np.linalg.inv(top[:2])
    # The footing's rotation is −y'.
    return float(rigidity * below[1, 0]), float(rigidity * below[0, 0]), float(-rigidity * below[0, 1])
