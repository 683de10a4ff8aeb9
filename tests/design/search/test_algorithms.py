"""On a function whose optimum is known: some variables rest on a bound, some inside, and some are whole."""

import numpy as np
import pytest

from morphohub.design.search.algorithms import make_algorithm
from morphohub.design.search.annealing import Annealing

BEST = np.array([1, 0, 0.3, 0.7, 1, 0.5, 0.75, 0.25])
LEVELS = [0] * 6 + [6, 6]
NAMES = ["anneal", "cmaes", "pso", "nsga2"]


def score(point):
    snapped = np.append(point[:6], (np.minimum(point[6:] * 6 // 1, 5) + 0.5) / 6)
    return -float(((snapped - BEST) ** 2).sum())


def history(name, seed, budget=200, size=8):
    algorithm, scores = make_algorithm(name, np.full(size, 0.5), LEVELS[:size], budget, seed), []
    while len(scores) < budget:
        point = algorithm.ask()
        assert np.all((point >= 0) & (point <= 1))
        scores.append(score(np.resize(point, 8)))
        algorithm.tell([scores[-1], scores[-1], -float(point[0])])
    return scores


@pytest.mark.parametrize("name", NAMES)
def test_each_beats_random_sampling(name):
    found, by_chance = (np.mean([max(history(n, seed)) for seed in range(5)]) for n in (name, "random"))
    assert found > by_chance


@pytest.mark.parametrize("name", NAMES)
def test_a_seed_gives_one_path_that_begins_at_the_start(name):
    first = history(name, 0, 60)
    assert first == history(name, 0, 60) != history(name, 1, 60)
    assert first[0] == score(np.full(8, 0.5))


@pytest.mark.parametrize("name", NAMES)
def test_one_variable_is_enough(name):
    highest = max(score(np.full(8, place)) for place in np.linspace(0, 1, 1001))
    assert score(np.full(8, 0.5)) < max(history(name, 0, 100, size=1)) == pytest.approx(highest, abs=0.01)


def test_the_start_temperature_follows_the_observed_moves():
    annealing = Annealing(np.full(3, 0.5), [0, 0, 0], budget=36, seed=0)
    for fitness in (100, 90, -1e15, 80, 70):  # The invalid design says nothing of the landscape.
        annealing.ask()
        annealing.tell([fitness])
    assert annealing.temperature == pytest.approx(20 / np.log(10) * 0.01 ** (5 / 36))
