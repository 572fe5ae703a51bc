"""Hub sets as genes: first members, crossover and mutation (4.4.4 to 4.4.8), within the site rules."""

import itertools
from collections.abc import Iterator

import numpy as np

from hubopt.model.rules import Hubs, Rules


class HubGenes:
    """Required hubs are no genes: every hub set made here has them."""

    def __init__(self, rules: Rules, rng: np.random.Generator) -> None:
        self._rules, self._rng = rules, rng
        self._required: list[int] = np.flatnonzero(rules.required).tolist()
        self._most_new = rules.max_new - int(rules.new[self._required].sum())
        free = rules.allowed & ~rules.required & (~rules.new | (self._most_new > 0))
        self._sites: list[int] = np.flatnonzero(free).tolist()
        self._length = rules.p - len(self._required)

    def covering(self, count: int) -> list[Hubs]:
        """Up to `count` hub sets that use all sites about equally often (Alp, Erkut and Drezner, 2003)."""
        return list(dict.fromkeys(map(self._hub_set, itertools.islice(self._dealt(), count))))

    def scattered(self, count: int) -> list[Hubs]:
        """Up to `count` random hub sets."""
        return list(dict.fromkeys(self._hub_set([]) for _ in range(count)))

    def _dealt(self) -> Iterator[list[int]]:
        """Round k deals out every k-th site, then every k-th from the second on, and so forth."""
        for stride in itertools.count(1):
            order = [site for first in range(stride) for site in self._sites[first::stride]]
            for start in range(0, len(order) or 1, self._length or 1):
                yield order[start : start + self._length]

    def crossed(self, one: Hubs, other: Hubs) -> tuple[Hubs, Hubs]:
        """One-point crossover of the hubs that the parents don't share. Both children keep those they do."""
        common = [site for site in one if site in other and site not in self._required]
        own, others = ([site for site in a if site not in b] for a, b in ((one, other), (other, one)))
        if len(own) < 2:
            return one, other
        cut = 1 + self._draw(len(own) - 1)
        first, second = own[:cut] + others[cut:], others[:cut] + own[cut:]
        return self._hub_set(first + common), self._hub_set(second + common)

    def mutated(self, hubs: Hubs, chance: float, most: int) -> Hubs:
        """With this chance a hub gives way to another site; then the same again, at most `most` times."""
        genes = [site for site in hubs if site not in self._required]
        for _ in range(most if 0 < self._length < len(self._sites) else 0):
            if self._rng.random() >= chance:
                break
            genes[self._draw(len(genes))] = self._other_site(genes)
        return self._hub_set(genes)

    def _hub_set(self, genes: list[int]) -> Hubs:
        """Fill empty places at random, and put today's hubs in place of new ones that are too many."""
        new = self._rules.new
        while len(genes) < self._length:
            genes = [*genes, self._other_site(genes)]
        while self._most_new < self._length and len(opened := np.flatnonzero(new[genes])) > self._most_new:
            closed = [site for site in self._sites if not new[site] and site not in genes]
            genes[opened[self._draw(len(opened))]] = closed[self._draw(len(closed))]
        return tuple(sorted(genes + self._required))

    def _other_site(self, genes: list[int]) -> int:
        while (site := self._sites[self._draw(len(self._sites))]) in genes:
            pass
        return site

    def _draw(self, count: int) -> int:
        return int(self._rng.random() * count)
