"""The question that `simulate`, `solve` and `theory` answer, validated once."""

import math
from dataclasses import KW_ONLY, dataclass, fields
from functools import partial

from adaptwalk import arguments
from adaptwalk.distributions import Distribution, as_distribution, hazard_scale
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.rules import RULES
from adaptwalk.support import limits

NEIGHBOURS = ("fresh", "hypercube", "fixed")


@dataclass(frozen=True, repr=False)
class Model:
    """An adaptive walk on a random landscape.

    distribution: p(f), from Eqs. 1-3 or a continuous one from `scipy.stats`, frozen or new.
    L: the sequence length, which is the number of one-step mutants.
    rule: "sswm" (Eq. 4), "random", "greedy" or "kimura" (weight 1 - exp(-2s)).
    neighbours: "fresh" (new mutants each step), "hypercube" (one landscape per walk) or
        "fixed" (one set of mutants per walk).
    blocks: B, which divides L. The sequence's fitness is the mean over its blocks.
    start_fitness: the fitness of every block at step 0. By default, the lowest possible.
    start_rank: the wild type is this far from the top among itself and its L mutants.

    >>> Model(Exponential(), L=1000, start_rank=10)
    Model(Exponential(), L=1000, start_rank=10)
    """

    distribution: Distribution
    L: int
    _: KW_ONLY
    rule: str = "sswm"
    neighbours: str = "fresh"
    blocks: int = 1
    start_fitness: float | None = None
    start_rank: int | None = None

    def __post_init__(self) -> None:
        store = partial(object.__setattr__, self)
        store("L", arguments.count("L", self.L, 1, limits.L))
        store("blocks", arguments.count("blocks", self.blocks, 1, limits.BLOCKS))
        arguments.choice("rule", self.rule, RULES)
        arguments.choice("neighbours", self.neighbours, NEIGHBOURS)
        if self.start_fitness is not None:
            store("start_fitness", arguments.number("start_fitness", self.start_fitness))
        if self.start_rank is not None:
            store("start_rank", arguments.count("start_rank", self.start_rank, 1, self.L + 1))
        store("distribution", as_distribution(self.distribution))
        if self.L % self.blocks:
            raise ValueError(f"blocks must divide L = {self.L}, and {self.blocks} does not")
        if self.neighbours == "hypercube" and self.L > limits.HYPERCUBE_L:
            raise ValueError(
                f"neighbours='hypercube' needs L of at most {limits.HYPERCUBE_L:,}, not "
                f"{self.L:,}; use neighbours='fresh', which differs from it by order 1/L"
            )
        self._check_start()
        if self.rule == "kimura":
            self._check_kimura()

    def _check_start(self) -> None:
        p = self.distribution
        if self.start_rank is not None:
            if self.start_fitness is not None:
                raise ValueError("give start_fitness or start_rank, not both")
            if self.blocks > 1:
                raise ValueError(
                    f"start_rank has no meaning with blocks={self.blocks}; use start_fitness"
                )
            return
        if lowest_fitness(self) == -math.inf:
            raise ValueError(
                f"{p!r} is unbounded below, so the walk needs a start: "
                "give start_fitness or start_rank"
            )
        if not p.support[0] <= lowest_fitness(self) <= p.support[1]:
            raise ValueError(
                f"start_fitness must be from {p.support[0]:g} to {p.support[1]:g} for {p!r}, "
                f"not {self.start_fitness}"
            )

    def _check_kimura(self) -> None:
        if lowest_fitness(self) < 0:
            raise ValueError(
                "rule='kimura' needs s = gain / fitness, which has no meaning below zero, and "
                f"this walk can start at {lowest_fitness(self):g}; give start_fitness >= 0"
            )
        out_of_reach = math.log(self.L) + 40  # a hazard that no walk passes
        if self.blocks > 1 and hazard_scale(self.distribution).fitness(out_of_reach) == math.inf:
            raise ValueError(
                f"rule='kimura' with blocks={self.blocks} needs the blocks' mean fitness, which "
                f"overflows for {self.distribution!r}; use a lighter tail or one block"
            )

    def __repr__(self) -> str:
        options = [f for f in fields(self)[2:] if getattr(self, f.name) != f.default]
        chosen = "".join(f", {f.name}={getattr(self, f.name)!r}" for f in options)
        return f"Model({self.distribution!r}, L={self.L}{chosen})"


# What the routes need to know of a model, beyond its fields.


def lowest_fitness(model: Model) -> float:
    """The start fitness, or with `start_rank` the least that it could be."""
    return model.distribution.support[0] if model.start_fitness is None else model.start_fitness


def scale_and_start(model: Model) -> tuple[HazardScale, float]:
    """The model's hazard scale, and the hazard of its `lowest_fitness`."""
    return hazard_scale(model.distribution).starting_at(lowest_fitness(model))


def couples_blocks(model: Model) -> bool:
    """Whether a step in one block changes the weights in the others, through the fitness."""
    return model.blocks > 1 and model.rule not in ("sswm", "random", "greedy")


def need_model(model: object) -> None:
    if not isinstance(model, Model):
        raise TypeError(f"model must be a Model, as in Model(Exponential(), L=100), not {model!r}")
