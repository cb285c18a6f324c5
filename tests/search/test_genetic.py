import numpy as np

from study.search.published.genetic import Breeding, evolve

CHOICES, BEST = [16, 16, 4, 11, 1], np.array([3, 12, 2, 10, 0])


def run(seed, breeding=Breeding()):  # noqa: B008 (frozen)
    seen = []

    def fitness(individuals):
        seen.append(individuals)
        return 0.1 + ((individuals - BEST) ** 2).sum(axis=1)

    return np.array(list(evolve(CHOICES, fitness, breeding, seed))), np.array(seen)


def test_the_elite_is_never_lost_and_the_population_improves():
    for seed in range(5):
        scores, _ = run(seed)
        assert (np.diff(scores.min(axis=1)) <= 0).all()
        assert scores[-1].min() < 2 and scores[-1].mean() < scores[0].mean() / 5


def test_every_choice_and_no_other_is_drawn():
    _, seen = run(0, Breeding(population=501, generations=2))
    assert seen.shape == (2, 501, 5)
    assert [sorted(set(column)) for column in seen[0].T] == [list(range(count)) for count in CHOICES]


def test_without_crossover_or_mutation_nothing_new_appears_and_with_crossover_it_does():
    for crossover, novel in ((0.0, False), (1.0, True)):
        _, seen = run(0, Breeding(generations=2, crossover=crossover, mutation=0.0))
        assert bool(set(map(tuple, seen[1])) - set(map(tuple, seen[0]))) == novel


def test_the_seed_decides_the_run():
    assert np.array_equal(run(1)[1], run(1)[1]) and not np.array_equal(run(1)[1], run(2)[1])
