"""The simple genetic algorithm with an elite: binary genes, a roulette wheel, one-point crossover."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats, Ints


@dataclass(frozen=True)
class Breeding:
    population: int = 100
    generations: int = 30
    crossover: float = 0.8  # the chance for each pair of parents
    mutation: float = 0.01  # the chance for each bit


def evolve(
    choices: Sequence[int], fitness: Callable[[Ints], Floats], breeding: Breeding, seed: int
) -> Iterator[Floats]:
    """Each generation's fitness. The first generation is random.

    `choices` counts each gene's values. `fitness` is given a whole generation, as an index for each
    gene; it is positive, and lower is fitter. The fittest individual goes on unchanged.
    """
    random, size = np.random.default_rng(seed), breeding.population
    widths = [(count - 1).bit_length() for count in choices]
    length = sum(widths)
    place_values = np.zeros((length, len(widths)), dtype=np.int64)
    for gene, (width, end) in enumerate(zip(widths, np.cumsum(widths), strict=True)):
        place_values[end - width : end, gene] = 2 ** np.arange(width)[::-1]

    bits = random.random((size, length)) < 0.5
    for _ in range(breeding.generations):
        # Where a gene has fewer values than codes, neighbouring codes share one.
        individuals = (bits @ place_values * np.array(choices, np.int64)) >> np.array(widths, np.int64)
        scores = fitness(individuals)
        yield scores

        chances = 1 / np.maximum(scores, 1e-200)
        pairs = (size + 1) // 2
        parents = bits[random.choice(size, (2, pairs), p=chances / chances.sum())]
        cuts = random.integers(1, max(length, 2), (pairs, 1))
        swapped = (np.arange(length) >= cuts) & (random.random((pairs, 1)) < breeding.crossover)
        children = np.where(swapped, parents[::-1], parents).reshape(2 * pairs, length)[: size - 1]
        children ^= random.random(children.shape) < breeding.mutation
        bits = np.vstack([bits[scores.argmin()], children])
