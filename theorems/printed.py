"""Numbers as Romani and Viscardi print them. They are transcribed, and no code produces them.

The long masks (44), (45), (47) and (50) are transcribed in `verify.schemes.paper`, for the catalogue.
"""

from sympy import Rational as R
from sympy import symbols

w, theta = symbols("w theta")

DD4_SAMPLES = [R(n, 16) for n in (-1, 0, 9, 16, 9, 0, -1)]
"""(43), at k/2 for k from −3 to 3."""

BLENDED_SAMPLES = [3 * w / 128 + R(9, 16), -9 * w / 256 - R(1, 16), 3 * w / 256]
"""(46), at 1/2, 3/2 and 5/2."""

TERNARY_MATRIX = [
    [R(-1, 432), R(5, 432), R(35, 432)],
    [R(1, 27), R(4, 27), R(10, 27)],
    [R(1, 3), R(1, 2), R(2, 3)],
    [R(26, 27), R(23, 27), R(17, 27)],
    [R(289, 216), R(211, 216), R(109, 216)],
    [2, 2, 2],
]
TERNARY_TOO_SHORT = (5, 6)
TERNARY_RIGHT_SIDE = [0, R(-1, 16), 0, R(9, 16), 1, 1]

QUINARY_RANGES = {0: ("-14.4545", "11.7273"), 1: ("-4.1983", "1.4711"), 2: ("-1.5832", "-1.0187")}
"""Table 1."""

QUADRATIC_THETA_FAMILY = {"w": 0, "v": 4 * theta, "u": R(9, 4) - 6 * theta}
CUBIC_THETA_FAMILY = {
    "w": R(256, 3) * theta,
    "v": (520192 * theta**2 + 3936 * theta - 1077) / (256 * (32 * theta + 5)),
    "u": -(520192 * theta**2 - 2592 * theta - 2097) / (128 * (32 * theta + 5)),
}
QUARTIC_CHOICE = {"w": 1, "v": R(-357, 512), "u": R(765, 256)}
"""(49)."""

QUINTIC_SUPPORT_LENGTH = R(29, 3)

EXPONENTS = {
    "ternary": "2.2760",
    "primal ternary": "1.8173",
    "ternary four-point": "2.1816",
    "quinary, text": "2.1568",
    "quinary, Figure 4": "2.1457",
    "quinary, Figure 5": "2.2044",
    "quaternary, Figure 6a": "2.3043",
    "quaternary, Figure 6b": "1.5761",
    "quaternary, Figure 6c": "2.2299",
    "quaternary, text": "2.2247",
    "quaternary, Figure 7": "2.6667",
}
QUINARY_SHOWCASE = "-1.4"
QUINARY_PEAK = "-1.4271"
QUATERNARY_PEAK = "11/30"

SUPPORT_ENDS = {
    "Figure 1": R("0.75"),
    "Figure 2": R("3.25"),
    "Figure 5": R("2.375"),
    "Figure 6a": R(19, 6),
    "Figure 6b": R("3.5"),
    "Figure 6c": R("3.5"),
}
REPRODUCTION_DEGREES = {"Figure 1": 0, "Figure 2": 3, "Figure 5": 2, "Figure 6a": 3, "Figure 6b": 4, "Figure 6c": 3}
