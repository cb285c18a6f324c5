"""A problem's terms as planes about one point."""

from dataclasses import dataclass, replace

import numpy as np

from study.base.arrays import Floats

_DISTRUST = 0.1  # an earlier plane is lowered by this, times the square of its distance


@dataclass(frozen=True)
class Planes:
    """The merit is `smooth + Σ max(lines) + penalty · max(0, overs)`. Gradients have the variable last.

    A peak is the largest of several swings, so it has kinks, and an optimum often lies along one.
    Each term therefore keeps its planes from the last few points, and is the highest of them.
    """

    smooth_gradient: Floats
    lines: Floats  # (members, planes, lines)
    line_gradients: Floats
    overs: Floats  # (planes, limits)
    over_gradients: Floats

    def with_earlier(self, earlier: list[tuple[Floats, "Planes"]]) -> "Planes":
        """Add planes from earlier points, given the move from each. None may pass above this point."""
        lines, overs = [self.lines], [self.overs]
        for moved, old in earlier:
            distrust = _DISTRUST * (moved @ moved)
            lines.append(self.lines - np.abs(old.lines + old.line_gradients @ moved - self.lines) - distrust)
            overs.append(self.overs - np.abs(old.overs + old.over_gradients @ moved - self.overs) - distrust)
        every = [self, *(old for _, old in earlier)]
        return Planes(
            self.smooth_gradient,
            np.concatenate(lines, axis=1),
            np.concatenate([planes.line_gradients for planes in every], axis=1),
            np.concatenate(overs),
            np.concatenate([planes.over_gradients for planes in every]),
        )

    def corrected(self, move: Floats, lines: Floats, overs: Floats) -> "Planes":
        """The same planes, shifted to pass through what was found at the end of `move`."""
        line_errors = lines - (self.lines + self.line_gradients @ move).max(axis=1)
        over_errors = overs - (self.overs + self.over_gradients @ move).max(axis=0)
        return replace(self, lines=self.lines + line_errors[:, None], overs=self.overs + over_errors)

    def lagrangian_gradient(self, line_weights: Floats, over_weights: Floats) -> Floats:
        """By the newest planes; the weights have shapes (members, lines) and (limits,)."""
        lines = np.tensordot(line_weights, self.line_gradients[:, 0], axes=2)
        return self.smooth_gradient + lines + over_weights @ self.over_gradients[0]
