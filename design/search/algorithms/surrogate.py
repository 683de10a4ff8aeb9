"""A search for few evaluations: a model of the designs so far picks the most promising one to try next."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from morphohub.common.arrays import Bools, Floats
from morphohub.common.blas import one_blas_thread
from morphohub.design.results.document import INVALID_FITNESS, LOWEST_VALID_FITNESS
from morphohub.design.search.algorithms.gaussian_process import GaussianProcess

# All of these are assumed.
REMEMBERED = 200
"""The models rest on so many designs near the best, which keeps them quick in a long search."""
LEARNING_EVERY = 8
CANDIDATES, ROUNDS, PARENTS = 120, 5, 6
NEAR_VARIABLES, FAR_EVERY = 4, 4
"""After a third of the budget, most designs differ from the best in few variables, as leaps often fail."""
STEPS = (1.0, 0.3, 0.1, 0.02)
"""The standard deviations of a candidate's moves, as shares of a variable's range."""


class Surrogate:
    """Expected improvement, times the chance of a valid design. The last score is the slack."""

    def __init__(self, start: Floats, levels: Sequence[int], budget: int, seed: int) -> None:
        self._levels, self._budget, self._random = np.array(levels), budget, np.random.default_rng(seed)
        count = min(max(len(start) // 2 + 4, 6), max(budget // 4, 2))
        strata = self._random.permuted(np.tile(np.arange(count), (len(start), 1)), axis=1).T
        # The sample reaches beyond the cube and is clipped, since the best forms often lie on a bound.
        self._sample = deque(self._snapped(np.vstack([start, 1.4 * (strata + 0.5) / count - 0.2])))
        self._pending: deque[Floats] = deque()
        self._tried: set[bytes] = set()
        self._points: list[Floats] = []
        self._fitness: list[float] = []
        self._slack: list[float] = []
        self._models = {name: GaussianProcess(len(start)) for name in ("fitness", "slack", "built")}
        self._learnt_at: dict[str, int] = {}

    @one_blas_thread()
    def ask(self) -> Floats | None:
        while self._sample and _identity(self._sample[0]) in self._tried:
            self._sample.popleft()
        point = self._sample.popleft() if self._sample else self._most_promising()
        if point is not None:
            self._tried.add(_identity(point))
            self._pending.append(point)
        return point

    def tell(self, scores: Sequence[float]) -> None:
        self._points.append(self._pending.popleft())
        self._fitness.append(scores[0])
        self._slack.append(scores[-1])

    def _most_promising(self) -> Floats | None:
        anywhere = self._untried(self._random.uniform(-0.2, 1.2, (CANDIDATES, len(self._levels))))
        if len(self._points) < 3:
            return None if self._pending or not len(anywhere) else anywhere[0]
        points, fitness, slack = map(np.array, (self._points, self._fitness, self._slack))
        ranked = np.argsort(-fitness, kind="stable")
        in_use = self._fitted(points, fitness, slack, points[ranked[0]])
        pool, promise = anywhere[:1], self._promise(anywhere[:1], in_use)
        stays_near = len(points) > self._budget / 3 and len(points) % FAR_EVERY
        parents = points[ranked[[0, 0, 0, *range(min(3, len(ranked)))]]]
        for _ in range(ROUNDS):
            moved = self._untried(self._moved(parents))
            if stays_near:
                moved = moved[(moved != points[ranked[0]]).sum(axis=1) <= NEAR_VARIABLES]
            pool, promise = np.vstack([pool, moved]), np.append(promise, self._promise(moved, in_use))
            parents = pool[np.argsort(-promise, kind="stable")[:PARENTS]] if len(pool) else parents
        return pool[promise.argmax()] if len(pool) else None

    def _fitted(self, points: Floats, fitness: Floats, slack: Floats, best: Floats) -> list[str]:
        """Fit each model that has something to go on, and name those."""
        valid = fitness >= LOWEST_VALID_FITNESS
        is_built = valid | ~np.isnan(slack)
        # Until a design is valid, the search climbs the fitness that says how nearly one keeps its limits.
        rated = valid if valid.any() else fitness > INVALID_FITNESS
        # A design far below the best says little but that it is poor, so such differences are compressed.
        behind = fitness.max() - fitness[rated]
        merit = np.zeros(len(points))
        merit[rated] = -np.log1p(behind / (np.quantile(behind, 0.6) or 1)) if rated.any() else 0
        data: dict[str, tuple[Floats, Bools]] = {
            "fitness": (merit, rated),
            "slack": (slack, ~np.isnan(slack)),
            "built": (is_built - 0.5, np.full(len(points), not is_built.all())),
        }
        nearest = np.argsort(np.linalg.norm(points - best, axis=1), kind="stable")
        in_use = [name for name, (_, known) in data.items() if known.sum() > 1]
        for name in in_use:
            values, known = data[name]
            kept = nearest[known[nearest]][:REMEMBERED]
            if len(points) >= self._learnt_at.get(name, -math.inf) + min(LEARNING_EVERY, len(points) // 8):
                self._models[name].learn(points[kept], values[kept])
                self._learnt_at[name] = len(points)
            self._models[name].fit(points[kept], values[kept], np.reshape(self._pending, (-1, len(best))))
        return in_use

    def _promise(self, points: Floats, in_use: Sequence[str]) -> Floats:
        """Give the logarithm of the promise of each point."""
        promise = np.zeros(len(points))
        for name in in_use if len(points) else ():
            mean, deviation = self._models[name].forecast(points)
            z = np.maximum(mean / deviation, -30)
            if name == "fitness":  # The best merit so far is 0.
                gain = deviation * (z * ndtr(z) + np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))
                promise += np.log(np.maximum(gain, 1e-300))
            else:
                promise += np.log(ndtr(z))
        return promise

    def _moved(self, parents: Floats) -> Floats:
        """Move from one to all of the variables of each parent, by large steps and by small ones."""
        size, random = len(self._levels), self._random
        chance = np.exp(random.uniform(-math.log(size), 0, (CANDIDATES, 1))) / 2
        moves = random.random((CANDIDATES, size)) < chance
        moves[np.arange(CANDIDATES), random.integers(size, size=CANDIDATES)] = True
        steps = np.maximum(
            random.choice(STEPS, (CANDIDATES, 1)), 0.6 / np.where(self._levels, self._levels, np.inf)
        )
        chosen = parents[random.integers(len(parents), size=CANDIDATES)]
        return np.asarray(chosen + moves * steps * random.normal(size=moves.shape))

    def _snapped(self, points: Floats) -> Floats:
        """Clip to the cube, and put each whole number or choice at the middle of its share."""
        inside, levels = points.clip(0, 1), np.maximum(self._levels, 1)
        middles = (np.minimum(np.floor(inside * levels), levels - 1) + 0.5) / levels
        return np.where(self._levels > 0, middles, inside)

    def _untried(self, points: Floats) -> Floats:
        snapped = self._snapped(points)
        return snapped[[_identity(point) not in self._tried for point in snapped]]


def _identity(point: Floats) -> bytes:
    return (point.round(4) + 0.0).tobytes()
