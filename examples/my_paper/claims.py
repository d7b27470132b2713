"""The claims of our paper, for `subdiv-verify prove --from claims`."""

from verify import Claim, Finding, construct, scheme_claim, smoothness_range

OUR_SCHEME = construct(3, "dd6", 5).scheme


def tension_range(settings):
    interval = {"w": (0, "19/100")}
    judged = smoothness_range("four-point", interval, 1, claim=interval).claim
    return Finding(judged.verdict, "every w in (0, 19/100)", witness=judged.witness and f"w = {judged.witness[0]}")


CLAIMS = [
    scheme_claim("our-scheme", "Theorem 1", OUR_SCHEME, "dual,interpolatory,reproduces=5,C3"),
    Claim("tension-range", "Proposition 2", "The four-point scheme is C1 for 0 < w < 0.19.", {"exact": tension_range}),
]
