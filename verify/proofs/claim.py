"""A claim is a declaration: a statement, its hypotheses, and the methods that test it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from verify.verdict import Verdict


@dataclass(frozen=True)
class Settings:
    """The flags of `prove`, as each method receives them."""

    examples: int = 200
    seed: int = 2019
    digits: int = 50


@dataclass(frozen=True)
class Finding:
    """What one method found, over which scope. A refutation names its `witness`.

    >>> Finding(Verdict.PROVED, "arities 2 to 10", cases=9).verdict.value
    'proved'
    """

    verdict: Verdict
    scope: str
    cases: int = 1
    witness: str | None = None
    classes: Mapping[str, int] = field(default_factory=dict)


Method = Callable[[Settings], Finding]


@dataclass(frozen=True)
class Erratum:
    """A printed statement that needs correcting. The witness of its refutation is the correction."""

    kind: str
    printed: str


@dataclass(frozen=True)
class Claim:
    """A statement for `prove` to check. Methods named "numeric" or "random" can support it, but not prove it.

    >>> def by_expansion(settings):
    ...     return Finding(Verdict.PROVED if 2 + 2 == 4 else Verdict.REFUTED, "one case")
    >>> Claim("two-and-two", "Lemma 1", "2 + 2 = 4", {"exact": by_expansion}).expected.value
    'proved'
    """

    id: str
    where: str
    statement: str
    methods: Mapping[str, Method]
    hypotheses: tuple[str, ...] = ()
    expected: Verdict = Verdict.PROVED
    section: str = ""
    erratum: Erratum | None = None
