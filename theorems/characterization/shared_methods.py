"""The methods that the theorems on identities share."""

from itertools import chain

from theorems.characterization.populations import dual_classes, dual_examples
from theorems.methods import lemmas, numeric, symbolic
from theorems.methods.combining import all_of
from theorems.methods.sampling import on_random_schemes
from verify.identities import Identity
from verify.proofs.claim import Finding, Method, Settings


def in_symbols(
    identity: Identity, *, converse: bool = False, cited: str = "that equal terms make equal sums"
) -> Method:
    """The identity is the refinement equation: by expansion on a grid, and by lemmas for every arity."""

    def method(settings: Settings) -> Finding:
        backwards = lemmas.converse_lemmas(identity) if converse else iter(())
        return all_of(
            lambda: symbolic.on_grid(identity, converse=converse),
            lambda: lemmas.decide(chain(lemmas.refinement_lemmas(identity), backwards)),
            cited=f"that φ solves (1), and {cited}",
        )

    return method


def dual_methods(identity: Identity, *, converse: bool) -> dict[str, Method]:
    def in_numbers(settings: Settings) -> Finding:
        holding, failing = ([s for s in schemes if identity.applies(s.arity)] for schemes in dual_examples())
        return numeric.on_circle(identity, holding, failing, settings.digits)

    def at_random(settings: Settings) -> Finding:
        return on_random_schemes(list(dual_classes(identity)), settings)

    return {"symbolic": in_symbols(identity, converse=converse), "numeric": in_numbers, "random": at_random}
