"""Replay a subdiv-verify certificate:  python checker.py CERTIFICATE.json

Exit code 0: every claim is proved. 1: a step fails. 2: the file is malformed.

This file needs only the standard library. It uses exact arithmetic and never searches. Everything
is derived from the mask; the evidence only proposes things to multiply and compare.
docs/certificates.md specifies the format, and says why each step is sound.
"""

import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple

FORMAT = 1
LONGEST_LIST, LONGEST_MASK, LONGEST_WORD, LARGEST_ARITY = 1_000_000, 2_000, 1_000, 256
CLAIMS = "convergent interpolatory generation_degree reproduction_degree smoothness holder"


class Malformed(ValueError):
    """The file is not a certificate."""


class Rejected(ValueError):
    """The file is well formed, but a step of its proof fails."""


def require(condition: object, step: str, reason: str) -> None:
    if not condition:
        raise Rejected(f"step '{step}' fails: {reason}")


# Reading


def record(value: Any, required: str, optional: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Malformed(f"expected an object with the keys: {required or optional}")
    for key in sorted((value.keys() ^ set(required.split())) - set(optional.split())):
        raise Malformed(f"{'unknown' if key in value else 'missing'} key {key[:40]!r}")
    return value


def listed(value: Any, what: str, least: int = 0, most: int = LONGEST_LIST) -> list[Any]:
    if not isinstance(value, list) or not least <= len(value) <= most:
        raise Malformed(f"{what} must be a list of length {least}" + f" to {most}" * (most > least))
    return value


def integer(value: Any, low: float = -math.inf, high: float = math.inf) -> int:
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,100000}", value):
        value = int(Decimal(value))  # int() alone refuses long digit strings
    if type(value) is not int or not low <= value <= high:
        raise Malformed(f"expected an integer from {low} to {high}")
    return value


def rational(value: Any) -> Fraction:
    parts = re.fullmatch(r"(-?[0-9]+)(?:/([0-9]+)|\.([0-9]+))?", value) if isinstance(value, str) else None
    if parts is None:
        raise Malformed('expected a rational number in a string, such as "-1/16" or "0.25"')
    whole, denominator, decimals = parts[1], parts[2] or 1, parts[3] or ""
    return Fraction(integer(whole + decimals), integer(denominator, 1) * 10 ** len(decimals))


def load(data: bytes) -> Any:
    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key is repeated")
        return dict(pairs)

    try:
        return json.loads(data, object_pairs_hook=distinct)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not valid JSON: {error}") from None


# Matrices


class Matrix(NamedTuple):
    """Integer rows over one positive denominator."""

    rows: list[list[Any]]
    denominator: int


def matrix_of(rows: Sequence[Sequence[Fraction]]) -> Matrix:
    common = math.lcm(*(entry.denominator for row in rows for entry in row))
    return Matrix([[e.numerator * (common // e.denominator) for e in row] for row in rows], common)


def read_matrix(value: Any, width: int, least: int, most: int) -> Matrix:
    rows = listed(record(value, "rows denominator")["rows"], "rows", least, most)
    entries = [[integer(entry) for entry in listed(row, "a row", width, width)] for row in rows]
    return Matrix(entries, integer(value["denominator"], 1))


def apply(rows: Iterable[Sequence[int]], vector: Sequence[int]) -> list[int]:
    return [sum(map(mul, row, vector)) for row in rows]


def times(left: Matrix, right: Matrix) -> Matrix:
    columns = list(zip(*right.rows, strict=True))
    return Matrix([apply(columns, row) for row in left.rows], left.denominator * right.denominator)


def read_basis(change: dict[str, Any], size: int) -> tuple[Matrix, Matrix, Fraction]:
    """A basis S, a proposed inverse R, and the 1-norm of I − R·S."""
    basis, inverse = (read_matrix(change[key], size, size, size) for key in ("basis", "inverse"))
    rows, one = times(inverse, basis)
    defect = max(sum(abs(rows[i][j] - one * (i == j)) for i in range(size)) for j in range(size))
    return basis, inverse, Fraction(defect, one)


def change_basis(matrices: list[Matrix], change: dict[str, Any]) -> tuple[list[Matrix], Fraction]:
    """The matrices R·T·S, and the 1-norm of I − R·S."""
    basis, inverse, defect = read_basis(change, len(matrices[0].rows))
    return [times(inverse, times(matrix, basis)) for matrix in matrices], defect


# The mask


def factorise(mask: list[Any], arity: int) -> tuple[int, list[Any]]:
    """The largest d, and b, with mask = (1 + z + … + z^(arity − 1))ᵈ·b. The mask is not zero."""
    count = 0
    while True:
        # Multiply by 1 − z, then divide by 1 − z^arity.
        sums = [a - b for a, b in zip([*mask, 0 * mask[0]], [0 * mask[0], *mask], strict=True)]
        for i in range(arity, len(sums)):
            sums[i] += sums[i - arity]
        if any(sums[-arity:]):
            return count, mask
        count, mask = count + 1, sums[:-arity]


def transition_rows(quotient: Sequence[Any], arity: int, zero: Any) -> list[list[list[Any]]]:
    """Tₑ[i, j] = b[arity·i − j + e], on the smallest window that they all leave invariant."""
    span = range(max(1, -((1 - len(quotient)) // (arity - 1))))
    entry = dict(enumerate(quotient)).get
    return [[[entry(arity * i - j + e, zero) for j in span] for i in span] for e in range(arity)]


def reproduction_degree(mask: list[Fraction], arity: int, factors: int) -> int:
    centre = sum(k * a for k, a in enumerate(mask)) / arity
    failing = (j for j in range(1, factors) if sum((k - centre) ** j * a for k, a in enumerate(mask)))
    return next(failing, factors) - 1


# An upper bound on the joint spectral radius


def polytope_radius(matrices: list[Matrix], polytope: Any) -> Fraction:
    """An r such that each matrix maps the polytope into r times itself.

    The polytope is the balanced hull of the unit vectors and the vertices. So it has full
    dimension, and the 1-norm bounds the polytope's norm of whatever the weights leave over.
    """
    record(polytope, "basis inverse complex vertices weights denominator")
    matrices, defect = change_basis(matrices, polytope)
    require(defect < 1, "polytope", "the inverse of its basis is not close enough")
    size, parts = len(matrices[0].rows), 2 if polytope["complex"] is True else 1
    extra, scale = read_matrix(polytope["vertices"], parts * size, 0, LONGEST_LIST)
    vertices = [[scale * (i == j) for j in range(parts * size)] for i in range(size)] + extra
    turned = [[-x for x in vertex[size:]] + vertex[:size] for vertex in vertices]  # times i
    unit = integer(polytope["denominator"], 1)
    radius = Fraction(0)
    all_weights = listed(polytope["weights"], "the weights", len(matrices), len(matrices))
    for (rows, denominator), weights in zip(matrices, all_weights, strict=True):
        largest = longest = 0
        listed(weights, "the weights of a matrix", len(vertices), len(vertices))
        for vertex, terms in zip(vertices, weights, strict=True):
            image = apply(rows, vertex[:size]) + (apply(rows, vertex[size:]) if parts == 2 else [])
            total, atoms, factors = 0, [vertex], [0]
            for term in listed(terms, "the weights of an image"):
                index, *weight = map(integer, listed(term, "a weight", 1 + parts, 1 + parts))
                atoms += [vertices[integer(index, 0, len(vertices) - 1)], turned[index]][:parts]
                factors += weight
                square = sum(map(mul, weight, weight))
                total += square and math.isqrt(square - 1) + 1
            combination = apply(zip(*atoms, strict=True), factors)
            residual = sum(abs(unit * x - denominator * y) for x, y in zip(image, combination, strict=True))
            largest = max(largest, total * denominator * scale + residual)
            longest = max(longest, sum(map(abs, image)))
        # The true image is (R·S)⁻¹ times the computed one.
        bound = Fraction(largest, unit) + longest * defect / (1 - defect)
        radius = max(radius, bound / (denominator * scale))
    return radius


def diagonal_blocks(matrices: list[Matrix], split: Any) -> list[list[Matrix]]:
    """The families on the diagonal of a common block triangular form."""
    if split is None:
        return [matrices]
    matrices, defect = change_basis(matrices, record(split, "basis inverse sizes"))
    sizes = [integer(size, 1) for size in listed(split["sizes"], "the sizes", 1)]
    require(not defect and sum(sizes) == len(matrices[0].rows), "split", "it is not a change of basis")
    blocks, start = [], 0
    for size in sizes:
        end = start + size
        below = (entry for rows, _ in matrices for row in rows[end:] for entry in row[start:end])
        require(not any(below), "split", "the matrices are not block triangular")
        blocks.append([Matrix([row[start:end] for row in rows[start:end]], d) for rows, d in matrices])
        start = end
    return blocks


def norm_radius(matrices: list[Matrix], norm: Any) -> Fraction:
    blocks = diagonal_blocks(matrices, record(norm, "split polytopes")["split"])
    polytopes = listed(norm["polytopes"], "the polytopes", len(blocks), len(blocks))
    return max(map(polytope_radius, blocks, polytopes))


# A lower bound on the joint spectral radius


def characteristic_polynomial(rows: list[list[Any]]) -> list[Any]:
    """det(x·I − rows), leading coefficient first, by Berkowitz's recurrence."""
    polynomial = [1]
    for k, row in enumerate(rows):
        column, factor = [above[k] for above in rows[:k]], [1, -row[k]]
        for _ in range(k):
            factor.append(-sum(map(mul, row, column)))
            column = apply(rows[:k], column)
        polynomial = [sum(map(mul, polynomial, factor[i::-1])) for i in range(k + 2)]
    return polynomial


def horner(polynomial: Sequence[Any], x: int, y: int, d: int, zero: Any) -> tuple[Any, Any]:
    """The real and imaginary parts of dⁿ·p and of dⁿ⁻¹·p′ at (x + iy)/d."""
    p_re = p_im = slope_re = slope_im = zero
    for i, c in enumerate(polynomial):
        slope_re, slope_im = slope_re * x - slope_im * y + p_re, slope_re * y + slope_im * x + p_im
        p_re, p_im = p_re * x - p_im * y + c * d**i, p_re * y + p_im * x
    return (p_re, p_im), (slope_re, slope_im)


def root_bound(polynomial: list[int], scale: int, witness: Any) -> tuple[Fraction, int]:
    """A pair (R, j) such that the polynomial has a root x with |x/scale|ʲ ≥ R."""
    if "factor" in witness:
        factor = [integer(c) for c in listed(witness["factor"], "the factor", 2, len(polynomial))]
        require(factor[0], "product", "the factor has no leading coefficient")
        rest = [Fraction(c, scale**i) for i, c in enumerate(polynomial)]
        while len(rest) >= len(factor):
            step = rest[0] / factor[0]
            rest = [c - step * f for c, f in zip(rest[1:], factor[1:], strict=False)] + rest[len(factor) :]
        require(not any(rest), "product", "the factor does not divide the characteristic polynomial")
        return abs(Fraction(factor[-1], factor[0])), len(factor) - 1
    ((x, y),), d = matrix_of([[rational(c) * scale for c in listed(witness.get("point"), "point", 2, 2)]])
    (p_re, p_im), (slope_re, slope_im) = horner(polynomial, x, y, d, 0)
    require(slope_re or slope_im, "product", "the derivative vanishes at the point")
    # Since p′/p = Σ 1/(point − root), some root lies within n·|p/p′| of the point.
    newton = math.isqrt(((p_re**2 + p_im**2) << 256) // (slope_re**2 + slope_im**2)) + 1
    modulus = math.isqrt((x * x + y * y) << 256)
    return Fraction(max(modulus - (len(polynomial) - 1) * newton, 0), d * scale << 128), 1


def product_of(matrices: list[Matrix], word: Any) -> Matrix:
    """The first letter of the word acts first."""
    product, *rest = (matrices[integer(e, 0, len(matrices) - 1)] for e in listed(word, "word", 1, LONGEST_WORD))
    for matrix in rest:
        product = times(matrix, product)
    return product


def product_bound(matrices: list[Matrix], witness: Any) -> tuple[Fraction, int]:
    """A pair (R, k) such that the k-th power of the joint spectral radius is at least R."""
    rows, denominator = product_of(matrices, record(witness, "word", "factor point")["word"])
    bound, power = root_bound(characteristic_polynomial(rows), denominator, witness)
    return bound, power * len(witness["word"])


def log_bounds(value: Fraction) -> tuple[Fraction, Fraction]:
    """Decimal's logarithm is correctly rounded, so the true value lies between its neighbours."""
    context = Context(prec=60)
    top, bottom = (context.ln(Decimal(part)) for part in value.as_integer_ratio())
    error = (Fraction(top) + Fraction(bottom)) / 10**58
    return Fraction(top) - Fraction(bottom) - error, Fraction(top) - Fraction(bottom) + error


def compare_exponent(radius: Fraction, power: int, arity: int, exponent: Fraction) -> int | None:
    """The sign of −log_arity(radius)/power − exponent, or None if it is too close to tell."""
    if not radius:
        return 1
    low, high = log_bounds(1 / radius)
    targets = [exponent * power * bound for bound in log_bounds(Fraction(arity))]
    if low > max(targets) or high < min(targets):
        return 1 if low > max(targets) else -1
    numerator, denominator = (exponent * power).as_integer_ratio()
    if denominator > 200:
        return None
    product = radius**denominator * Fraction(arity) ** numerator
    return (product < 1) - (product > 1)


# The limit function


def refinement_defects(
    mask: Sequence[Any], scale: Any, arity: int, first: int, shift: Fraction, f: Sequence[Any], lattice: int, start: int
) -> Iterable[Any]:
    """The residuals of the refinement equation for the mask over its scale, with φ((start + j)/lattice) = f[j]."""
    require((shift * lattice).denominator == 1, "values", "the lattice does not fit the shift")
    defects = {arity * j: -scale * value for j, value in enumerate(f, start)}
    for k, entry in enumerate(mask, first):
        for j, value in enumerate(f, start + k * lattice - int(shift * lattice)):
            if j % arity == 0:
                defects[j] = defects.get(j, 0) + entry * value
    return defects.values()


def read_cosets(mask: list[Fraction], arity: int, first: int, shift: Fraction, values: Any) -> Any:
    """For each coset c of ℤ/T, the values k ↦ φ(k + c/T). The scheme must be known to converge."""
    entries = [rational(v) for v in listed(record(values, "lattice first values")["values"], "values", 1)]
    lattice, start = integer(values["lattice"], 1, len(entries)), integer(values["first"])
    ((a,), scale), ((f,), _) = matrix_of([mask]), matrix_of([entries])
    defects = refinement_defects(a, scale, arity, first, shift, f, lattice, start)
    require(not any(defects), "values", "they do not solve the refinement equation")
    cosets: list[dict[int, Fraction]] = [{} for _ in range(lattice)]
    for j, sample in enumerate(entries, start):
        if sample:
            cosets[j % lattice][j // lattice] = sample
    require(all(sum(c.values()) == 1 for c in cosets), "values", "a coset does not sum to 1")
    return cosets


def stability_defect(cosets: Sequence[dict[int, Fraction]], witness: Any) -> Fraction:
    """The 1-norm of 1 − Σ q·p over the cosets' polynomials p. Below 1, they share no root on the circle."""
    first = integer(record(witness, "first width multipliers")["first"])
    width = integer(witness["width"], 1)
    multipliers, denominator = read_matrix(witness["multipliers"], width, len(cosets), len(cosets))
    values, scale = matrix_of([list(coset.values()) for coset in cosets])
    total = {0: -denominator * scale}
    for coset, row, multiplier in zip(cosets, values, multipliers, strict=True):
        for k, value in zip(coset, row, strict=True):
            for j, q in enumerate(multiplier, first + k):
                total[j] = total.get(j, 0) + q * value
    return Fraction(sum(map(abs, total.values())), denominator * scale)


# The proof


def require_format(certificate: Any) -> None:
    if not isinstance(certificate, dict) or type(certificate.get("format")) is not int:
        raise Malformed("this is not a certificate: it has no format number")
    if certificate["format"] != FORMAT:
        raise Malformed(f"this checker reads format {FORMAT} only")


def check(certificate: Any) -> dict[str, Any]:
    """The claims of the certificate, all proved. Raises Malformed or Rejected otherwise."""
    require_format(certificate)
    if "ranges" in certificate:
        raise Malformed("this is a certificate for a parameter range; range_checker.py replays it")
    record(certificate, "format scheme claims evidence", "about version name repaired")
    scheme = record(certificate["scheme"], "arity mask first_index shift")
    claims = record(certificate["claims"], "", CLAIMS)
    evidence = record(certificate["evidence"], "", "norm product values stability")
    arity, first = integer(scheme["arity"], 2, LARGEST_ARITY), integer(scheme["first_index"])
    mask = [rational(a) for a in listed(scheme["mask"], "the mask", 1, LONGEST_MASK)]
    shift = rational(scheme["shift"])
    if not mask[0] or not mask[-1]:
        raise Malformed("the mask must not start or end with a zero")

    factors, quotient = factorise(mask, arity)
    (b,), denominator = matrix_of([quotient])
    matrices = [Matrix(rows, denominator) for rows in transition_rows(b, arity, 0)]
    sum_rules = all(sum(mask[residue::arity]) == 1 for residue in range(arity))
    radius = norm_radius(matrices, evidence["norm"]) if "norm" in evidence else None
    floor, power = product_bound(matrices, evidence["product"]) if "product" in evidence else (Fraction(0), 1)
    facts: dict[str, object] = {}
    stable = False
    if sum_rules:
        facts["generation_degree"] = factors - 1
        facts["reproduction_degree"] = reproduction_degree(mask, arity, factors)
    if not sum_rules or floor >= 1:
        facts["convergent"] = facts["interpolatory"] = False
    elif radius is not None and radius < 1:
        facts["convergent"] = True
        if "values" in evidence:
            cosets = read_cosets(mask, arity, first, shift, evidence["values"])
            facts["interpolatory"] = cosets[0] == {0: 1}
            stable = "stability" in evidence and stability_defect(cosets, evidence["stability"]) < 1

    for key, claim in claims.items():
        if claim is None:
            continue
        if key not in ("smoothness", "holder"):
            if type(claim) is not (int if key.endswith("degree") else bool):
                raise Malformed(f"the claim {key!r} has the wrong type")
            require(key in facts, key, "the evidence does not decide it")
            require(facts[key] == claim, key, f"the evidence shows {json.dumps(facts[key])}")
        elif radius is None or not facts.get("convergent"):
            require(False, key, "convergence is not proved")
        elif key == "smoothness":
            order = integer(claim, 0, LONGEST_MASK)
            require(radius * arity**order < 1, key, f"the polytope does not contract enough for C{order}")
        else:
            lower, upper = record(claim, "lower upper")["lower"], claim["upper"]
            side = compare_exponent(radius, 1, arity, rational(lower))
            require(side in (0, 1), "holder.lower", f"the polytope does not show {lower[:40]}")
            if upper is not None:
                side = compare_exponent(floor, power, arity, rational(upper))
                require(side in (0, -1), "holder.upper", f"the product does not show {upper[:40]}")
                require(stable, "stability", "the shifts of the limit function are not shown to be stable")
    proved = {key: claim for key, claim in claims.items() if claim is not None}
    require(proved, "claims", "the certificate claims nothing")
    return proved


def main(arguments: list[str], replay: Any = check) -> int:
    try:
        if len(arguments) != 1:
            raise Malformed("give the path of one certificate")
        with open(arguments[0], "rb") as file:
            certificate = load(file.read())
        proved = replay(certificate)
    except (OSError, Malformed, Rejected) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1 if isinstance(error, Rejected) else 2
    if certificate.get("repaired"):
        print("The mask below was repaired from rounded input:", json.dumps(certificate["repaired"]))
    print("scheme:", json.dumps(certificate["scheme"]))
    print("proved:", json.dumps(proved))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
