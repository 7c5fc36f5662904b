"""SciPy's newer distributions, such as `stats.Normal()`, under the names of the frozen ones."""

from typing import Any


def is_continuous_variable(thing: Any) -> bool:
    """SciPy does not export these objects' base classes, so they are known by their methods."""
    discrete = any(cls.__name__ == "DiscreteDistribution" for cls in type(thing).__mro__)
    return hasattr(thing, "iccdf") and not isinstance(thing, type) and not discrete


class AsFrozen:
    def __init__(self, variable: Any) -> None:
        self.variable, self.support = variable, variable.support
        self.pdf, self.logpdf, self.cdf = variable.pdf, variable.logpdf, variable.cdf
        self.sf, self.ppf, self.isf = variable.ccdf, variable.icdf, variable.iccdf

    def __repr__(self) -> str:
        return " ".join(str(self.variable).split())
