"""The four solvers of Osaba et al. (2018), stated plainly: every trial is copied and rescored.

They draw the same random numbers as the compiled ones, so both must take the same path.
"""

import math

import networkx as nx
import numpy as np

from cdlib_local.kernels.rng import below, draw_to_front, new_rng, random_bits, uniform

CE1, CE3, CC1, CC3 = range(4)
TIE = 2e-10


def repaired(labels):
    numbers = {}
    return [numbers.setdefault(label, len(numbers)) for label in labels]


class Population:
    def __init__(self, graph, size, seed):
        weights = nx.to_numpy_array(graph)
        expected = np.outer(weights.sum(1), weights.sum(0)) / weights.sum()
        self.matrix = (weights - expected) / weights.sum()
        self.n, self.size, self.rng = len(graph), size, new_rng(seed)
        self.x = [repaired([self.below(self.n) for _ in graph]) for _ in range(size)]

    def below(self, bound):
        return below(self.rng, bound)

    def uniform(self):
        return uniform(self.rng)

    def quality(self, labels):
        return self.matrix[np.equal.outer(labels, labels)].sum()

    def beats(self, i, j):
        return self.quality(self.x[i]) > self.quality(self.x[j]) + TIE

    def best_of(self, candidates):
        scores = [self.quality(labels) for labels in candidates]
        return next(i for i, score in enumerate(scores) if score > max(scores) - TIE)

    def distance(self, i, j):
        return sum(a != b for a, b in zip(self.x[i], self.x[j], strict=True))

    def trial(self, labels, operator):
        choices = min(self.n, max(labels) + 1 + (operator in (CC1, CC3)))
        size, steps = 3 if operator in (CE3, CC3) else 1, {}
        while len(steps) < size:
            halves = [divmod(random_bits(self.rng), 2**32) for _ in range(size)]
            steps = {high * self.n >> 32: low * choices >> 32 for high, low in halves}
        return repaired([steps.get(v, label) for v, label in enumerate(labels)])

    def move(self, i, operator, trials, least=-math.inf):
        outcomes = [self.trial(self.x[i], operator) for _ in range(trials)]
        best = outcomes[self.best_of(outcomes)]
        if self.quality(best) - self.quality(self.x[i]) > least:
            self.x[i] = best

    def operator(self, creates):
        return [[CE1, CE3], [CC1, CC3]][creates][self.uniform() < 0.5]


def wca(p, rivers, theta, evaporation, accept):
    scores = np.array([p.quality(labels) for labels in p.x])
    drops = np.argsort(-scores, kind="stable")
    streams = drops[rivers + 1 :]
    merits = scores[drops[: rivers + 1]] - scores[streams[0]]
    quotas, shares = len(streams) * merits / merits.sum(), np.zeros(rivers + 1, int)
    for _ in streams:
        shares[(quotas - shares).argmax()] += 1
    draw_to_front(p.rng, streams, len(streams), len(streams))
    leader = [0] * (rivers + 1) + [k for k, share in enumerate(shares) for _ in range(share)]

    def promote(role):
        if p.beats(drops[role], drops[leader[role]]):
            drops[[role, leader[role]]] = drops[[leader[role], role]]
            promote(leader[role])

    while True:
        yield
        for role in reversed(range(1, p.size)):
            distance = p.distance(drops[role], drops[leader[role]])
            if trials := min(p.n, math.floor(p.uniform() * theta * distance)):
                operator = p.operator(p.below(p.n) < distance)
                p.move(drops[role], operator, trials, TIE if accept == "better" else -math.inf)
                promote(role)
        for river in range(1, rivers + 1):
            if p.distance(drops[river], drops[0]) < evaporation * p.n:
                for role in [river, *(k for k in range(p.size) if leader[k] == river)]:
                    for _ in range(p.below(p.n // 2 + 1)):
                        p.move(drops[role], CC3, 1)
                    promote(role)


def firefly(p, theta, absorption, accept):
    for t in range(1, 10**6):
        yield
        for i in range(p.size):
            attracted = (p.distance(i, j) for j in range(p.size) if p.beats(j, i))
            for distance in attracted if any(p.beats(j, i) for j in range(p.size)) else [1]:
                if trials := min(p.n, math.floor(p.uniform() * theta * absorption**t * distance)):
                    operator = p.operator(distance > p.n / 2)
                    p.move(i, operator, trials, TIE if accept == "better" else -math.inf)


def esa(p):
    operators = [p.below(4) for _ in p.x]
    temperatures = [0.7 + 0.3 * p.uniform() for _ in p.x]
    while True:
        yield
        best = p.best_of(p.x)
        for i in range(p.size):
            if trials := 1 + p.below(p.n) if i == best else p.distance(i, best):
                p.move(i, operators[i], trials, temperatures[i] * math.log(p.uniform()))


def pvns(p, switch):
    operators = [p.below(4) for _ in p.x]
    while True:
        yield
        for i, main in enumerate(operators):
            other = p.uniform() < switch
            p.move(i, (main + 1 + p.below(3)) % 4 if other else main, 1, TIE)


def solve(graph, method, *, seed, population, patience, **options):
    """The best labels, the generations that improved on them, and the last generation."""
    p = Population(graph, population, seed)
    best, record, improvements = None, -math.inf, []
    for generation, _ in enumerate(globals()[method](p, **options)):
        leader = p.x[p.best_of(p.x)]
        if p.quality(leader) > record + TIE:
            best, record = leader, p.quality(leader)
            improvements.append(generation)
        if generation == improvements[-1] + patience:
            return best, improvements, generation
