"""Combinations as plain sums of load cases: with those that they nest written out, and each spectrum in both senses."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from pipelines.case.frame_tables.combinations import Definition
from pipelines.errors import BadKey

MOST_SUMS, DEEPEST = 1000, 20  # from one combination; and combinations within combinations
Row = dict[str, Any]
Sum = tuple[tuple[str, ...], dict[str, float]]  # what sets it apart from the others of its combination, and its factors


@dataclass(frozen=True)
class Nesting:
    """A name in one of the `definitions` means another of them, unless it is among the `load_cases`."""

    definitions: Sequence[Definition]
    load_cases: Collection[str]

    def nested(self, name: str) -> Definition | None:
        """A combination that has a factor on its own name is named after a load case."""
        own = next((each for each in self.definitions if each.name.casefold() == name.casefold()), None)
        if own is None or name.casefold() in map(str.casefold, (*self.load_cases, *own.factors)):
            return None
        return own

    def sums(self, own: Definition, within: tuple[str, ...] = ()) -> list[Sum]:
        """An envelope has one for each of its terms."""
        if own.name in within or len(within) > DEEPEST:
            raise BadKey(own.key, f"the combination '{own.name}' contains itself")
        if own.method and not own.is_an_envelope:
            raise BadKey(
                own.key,
                f"'{own.name}' is of the kind '{own.method}', and only sums can be read; pick others with `where`",
            )
        terms = []
        for name, factor in own.factors.items():
            inner = self.sums(nested, (*within, own.name)) if (nested := self.nested(name)) else [((), {name: 1.0})]
            label = (name,) if own.is_an_envelope else ()
            terms.append([((*label, *apart), {case: factor * f for case, f in each.items()}) for apart, each in inner])
        if (sum if own.is_an_envelope else prod)(map(len, terms)) > MOST_SUMS:
            raise BadKey(own.key, f"the envelopes in '{own.name}' make over {MOST_SUMS:,} combinations of it")
        return [each for term in terms for each in term] if own.is_an_envelope else list(map(_added, product(*terms)))

    def is_covered(self, envelope: Definition) -> bool:
        """Whether what it takes the worst of is designed for anyway: as its own terms, or as a part of others."""
        inner = [self.nested(name) for name in envelope.factors]
        is_a_part = any(self.nested(name) is envelope for each in self.definitions for name in each.factors)
        return is_a_part or (
            all(each and each.chosen and (envelope.service or not each.service) for each in inner)
            and set(envelope.factors.values()) == {1.0}
        )


def _added(terms: Sequence[Sum]) -> Sum:
    factors: dict[str, float] = {}
    for name, factor in (pair for _, own in terms for pair in own.items()):
        name = next((each for each in factors if each.casefold() == name.casefold()), name)
        factors[name] = float(f"{factors.get(name, 0.0) + factor:.12g}")
    return tuple(label for apart, _ in terms for label in apart), factors


def plain_sums(nesting: Nesting, spectra: Collection[str]) -> tuple[list[tuple[str, Row]], list[Definition]]:
    """The rows of `[[combinations]]`, each with the key that it comes from; and the envelopes that are passed over.

    The names of `spectra` are in lower case.
    """
    chosen = [own for own in nesting.definitions if own.chosen]
    envelopes = [own for own in chosen if own.is_an_envelope]
    for own in (own for own in envelopes if not nesting.is_covered(own)):
        raise BadKey(
            own.key,
            f"'{own.name}' is an envelope, and not a sum; give each of its terms as a combination, "
            "or pick others with `where`",
        )
    sums = [(own, *each) for own in chosen if own not in envelopes for each in nesting.sums(own)]
    rows, known = [], [(own.service, factors) for own, _, factors in sums]
    for own, apart, factors in sums:
        for turned, each in _senses(own, factors, spectra):
            if not turned or (own.service, each) not in known:
                name = ", ".join([own.name, *apart, *(f"{name} reversed" for name in turned)])
                rows.append((own.key, {"name": name, "factors": each} | ({"service": True} if own.service else {})))
                known.append((own.service, each))
    return rows, envelopes


def _senses(own: Definition, factors: dict[str, float], spectra: Collection[str]) -> Iterator[Sum]:
    """The factors as they are, and with each set of its spectra reversed."""
    names = [name for name, factor in factors.items() if factor and name.casefold() in spectra]
    if 2 ** len(names) > MOST_SUMS:
        raise BadKey(own.key, f"the spectra in '{own.name}' make over {MOST_SUMS:,} combinations of it")
    for signs in product((1, -1), repeat=len(names)):
        turned = tuple(name for name, sign in zip(names, signs, strict=True) if sign < 0)
        yield turned, factors | {name: -factors[name] for name in turned}
