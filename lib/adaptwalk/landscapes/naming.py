"""How a file wrote its genotypes, when that was not as plain strings."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol


class Naming(Protocol):
    def spell(self, text: str) -> str | None:
        """The string of sites that the text stands for, if any."""

    def label(self, genotype: str) -> str:
        """The reverse."""

    @property
    def wild_type(self) -> str: ...


class Site(NamedTuple):
    """Sites sort along the sequence."""

    chain: str
    position: int
    suffix: str = ""  # an insertion code such as the a of 100a, or an intron's offset such as +3
    past_the_stop: bool = False  # written as *33

    def __str__(self) -> str:
        return f"{'*' * self.past_the_stop}{self.position}{self.suffix}"


class Mutation(NamedTuple):
    site: Site
    old: str
    new: str

    def __str__(self) -> str:
        if self.site.past_the_stop or self.site.suffix[:1] in ("+", "-"):
            return f"c.{self.site}{self.old}>{self.new}"
        chain = f"{self.site.chain}:" if self.site.chain else ""
        return f"{chain}{self.old}{self.site}{self.new}"


@dataclass(frozen=True)
class MutationNaming:
    """A genotype is the letters at every site that some row mutates."""

    letters: dict[Site, str]  # the wild type's, in order
    parse: Callable[[str], list[Mutation] | None]

    @property
    def wild_type(self) -> str:
        return "".join(self.letters.values())

    def spell(self, text: str) -> str | None:
        mutations = self.parse(text)
        if mutations is None or any(self.letters.get(m.site) != m.old for m in mutations):
            return None
        return "".join((self.letters | {m.site: m.new for m in mutations}).values())

    def label(self, genotype: str) -> str:
        sites = zip(self.letters.items(), genotype, strict=True)
        changes = [str(Mutation(site, old, new)) for (site, old), new in sites if new != old]
        return (", " if any(">" in change for change in changes) else ":").join(changes) or "WT"
