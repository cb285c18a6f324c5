"""Branch and bound over the bridge's total stiffness K and each support's menu.

Within a narrow range of K, each pair is feasible or not whatever the other supports are. And since shares
and targets both add up to 1, z2 = Σ (s − t − λ)² − n λ² for any λ: the least of each term, support by
support, bounds z2 from below. Regions that cannot beat the goal are dropped, and small ones enumerated.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from study.base.arrays import Floats, Ints
from study.studies.load_sharing.goals import Goal
from study.studies.load_sharing.menus import WITHIN, Menu
from study.studies.load_sharing.method import StaticModel

_FEW = 2000  # designs, which are quicker tried than bounded
_NARROWEST = 1e-7  # range of K that is still worth halving
_SLACK = 1e-12  # for the rounding of sums
_GUESSES = np.append(0.0, np.geomspace(1e-3, 1, 15))
_SHIFTS = np.linspace(-1, 1, 9)


@dataclass(frozen=True)
class _Region:
    low: float  # K
    high: float
    rows: Sequence[Ints]  # of each support's menu, ascending


@dataclass(frozen=True)
class Effort:
    regions: int
    designs: int
    open_rank: float | None  # the goal's lowest rank among the regions left unsearched, if any were


def explore(static: StaticModel, menus: Sequence[Menu], goal: Goal, most_regions: int) -> Effort:
    """Offer the goal designs until none is left that could beat it, or `most_regions` are searched."""
    return _Search(static, menus, goal).run(most_regions)


class _Search:
    def __init__(self, static: StaticModel, menus: Sequence[Menu], goal: Goal) -> None:
        self.static, self.menus, self.goal = static, menus, goal
        self.designs = 0

    def run(self, most_regions: int) -> Effort:
        whole = _Region(0.0, math.inf, [np.arange(len(menu.stiffness)) for menu in self.menus])
        ticket = itertools.count()
        waiting = [(-math.inf, next(ticket), whole)]
        searched = 0
        while waiting and searched < most_regions:
            searched += 1
            for rank, part in self._search(heapq.heappop(waiting)[2]):
                heapq.heappush(waiting, (rank, next(ticket), part))
        return Effort(searched, self.designs, waiting[0][0] if waiting else None)

    def _stiffnesses(self, rows: Sequence[Ints]) -> list[Floats]:
        return [menu.stiffness[own] for menu, own in zip(self.menus, rows, strict=True)]

    def _search(self, given: _Region) -> list[tuple[float, _Region]]:
        region = self._tightened(given)
        if region is None or self.goal.room(khc := self._least_khc(region)) <= 0:
            return []
        region = self._tightened(self._possible(region, khc))
        if region is None:
            return []
        self._guess(region)
        khc = self._least_khc(region)
        bound, shift, region = self._bounded(region, self.goal.room(khc))
        region = self._tightened(region)
        if region is None:
            return []
        sizes = [len(own) for own in region.rows]
        if math.prod(sizes) <= _FEW:
            self._try(_combinations(region.rows))
            return []
        return [(self.goal.rank(self._least_khc(part), bound), part) for part in self._halves(region, shift)]

    def _least_khc(self, region: _Region) -> float:
        # khc has one hump, so it is least at an end.
        return float(self.static.khc(np.array([region.low, region.high])).min())

    def _tightened(self, region: _Region) -> _Region | None:
        """K must be a sum of the pairs that are left. None if it cannot be."""
        if not all(len(own) for own in region.rows):
            return None
        ends = [(menu.stiffness[own[0]], menu.stiffness[own[-1]]) for menu, own in self._each(region)]
        low = max(region.low, sum(softest for softest, _ in ends))
        high = min(region.high, sum(stiffest for _, stiffest in ends))
        return _Region(min(low, high), max(low, high), region.rows) if low <= high * (1 + _SLACK) else None

    def _each(self, region: _Region) -> "zip[tuple[Menu, Ints]]":
        return zip(self.menus, region.rows, strict=True)

    def _possible(self, region: _Region, khc: float) -> _Region:
        """Without the pairs that fail all through the region, or that no sum within it can hold."""
        stiffnesses = self._stiffnesses(region.rows)
        above = region.high * (1 + _SLACK) - sum(own[0] for own in stiffnesses)
        below = sum(own[-1] for own in stiffnesses) - region.low * (1 - _SLACK)
        rows = []
        for (menu, own), k in zip(self._each(region), stiffnesses, strict=True):
            fitting = own[k.searchsorted(k[-1] - below) : k.searchsorted(k[0] + above, side="right")]
            rows.append(fitting[menu.use(self.static, fitting, khc, region.high) <= WITHIN])
        return replace(region, rows=rows)

    def _bounded(self, region: _Region, room: float) -> tuple[float, float, _Region]:
        """A lower bound on z2, the λ that gives it, and the region without pairs that would fill the room."""
        stiffnesses, targets = self._stiffnesses(region.rows), self.static.targets
        low, high = region.low, region.high
        least, most = np.array([(own[0] / high, own[-1] / low) for own in stiffnesses]).T
        shifts = _level(targets, least, most) + _SHIFTS * math.sqrt(min(max(room, 0.0), 0.01))

        def squared_miss(stiffness: Floats, aim: Floats) -> Floats:
            return np.maximum(np.maximum(stiffness / high - aim, aim - stiffness / low), 0.0) ** 2

        misses = []
        for own, aim in zip(stiffnesses, targets[:, None] + shifts, strict=True):
            neighbours = own.take(own.searchsorted(aim * low) - [[1], [0]], mode="clip")
            misses.append(squared_miss(neighbours, aim).min(axis=0))
        bounds = np.sum(misses, axis=0) - len(targets) * shifts**2
        best = bounds.argmax()
        bound, shift = float(bounds[best]), float(shifts[best])
        spare = room - bound if room > 0 else -math.inf
        rows = [
            own[squared_miss(k, target + shift) - miss[best] < spare]
            for own, k, target, miss in zip(region.rows, stiffnesses, targets, misses, strict=True)
        ]
        return max(bound, 0.0), shift, replace(region, rows=rows)

    def _guess(self, region: _Region) -> None:
        """Round the best shares to pairs that hold at the middle K, passing each remainder on."""
        middle = math.sqrt(region.low * region.high)
        khc = float(self.static.khc(middle))
        rows = [own[menu.use(self.static, own, khc, middle) <= WITHIN] for menu, own in self._each(region)]
        if not all(len(own) for own in rows):
            return
        stiffnesses, targets = self._stiffnesses(rows), self.static.targets
        least, most = np.array([(own[0], own[-1]) for own in stiffnesses]).T / middle
        shares = np.clip(targets + _level(targets, least, most), least, most)
        free = (least < shares) & (shares < most)
        totals = middle + (region.high - middle) * _GUESSES
        picks = np.empty((len(totals), len(rows)), dtype=np.int64)
        owed = np.zeros(len(totals))
        # Those with least choice go first, so that the others can make up for them.
        order = sorted(range(len(rows)), key=lambda n: (bool(free[n]), len(rows[n])))
        for done, n in enumerate(order):
            own, aim = stiffnesses[n], shares[n] * totals
            wanted = aim + free[n] * owed / (len(order) - done)
            nearest = ((own[1:] + own[:-1]) / 2).searchsorted(wanted)
            picks[:, n] = rows[n][nearest]
            owed += aim - own[nearest]
        self._try(picks)

    def _try(self, picks: Ints) -> None:
        """Offer those that are feasible, of designs given as a row of each menu."""
        self.designs += len(picks)
        stiffness = np.column_stack(self._stiffnesses(list(picks.T)))
        total = stiffness.sum(axis=1)
        khc = self.static.khc(total)
        by_menu = list(zip(self.menus, picks.T, strict=True))
        met = np.max([menu.use(self.static, own, khc, total) for menu, own in by_menu], axis=0) <= WITHIN
        if met.any():
            designs = np.stack([menu.members[own[met]] for menu, own in by_menu], axis=1)
            self.goal.offer(khc[met], self.static.squared_error(stiffness[met] / total[met, None]), designs)

    def _halves(self, region: _Region, shift: float) -> list[_Region]:
        """Cut what loosens the bound most: the range of K, or a gap in a menu where its best share lies."""
        middle, width = math.sqrt(region.low * region.high), 1 - region.low / region.high
        gaps = []
        for n, own in enumerate(self._stiffnesses(region.rows)):
            cut = int(own.searchsorted((self.static.targets[n] + shift) * middle))
            if 0 < cut < len(own):
                gaps.append(((own[cut] - own[cut - 1]) / middle, n, cut))
        gap, n, cut = max(gaps, default=(0.0, 0, 0))
        if width > max(gap, _NARROWEST):
            return [replace(region, high=middle), replace(region, low=middle)]
        if not gaps:
            n = int(np.argmax([len(own) for own in region.rows]))
            cut = len(region.rows[n]) // 2
        before, after = region.rows[:n], region.rows[n + 1 :]
        return [replace(region, rows=[*before, half, *after]) for half in np.split(region.rows[n], [cut])]


def _level(targets: Floats, least: Floats, most: Floats) -> float:
    """The λ at which the shares t + λ, each held within its range, add up to 1."""
    shifts = np.sort(np.concatenate([least - targets, most - targets]))
    return float(np.interp(1.0, np.clip(targets + shifts[:, None], least, most).sum(axis=1), shifts))


def _combinations(rows: Sequence[Ints]) -> Ints:
    counter = np.arange(math.prod(len(own) for own in rows))
    columns = []
    for own in rows:
        counter, digit = np.divmod(counter, len(own))
        columns.append(own[digit])
    return np.column_stack(columns)
