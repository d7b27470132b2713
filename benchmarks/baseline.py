"""The textbook invariant polytope algorithm, unproved: the yardstick for the engine's speed."""

import math
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog
from soundness import matrices_of

BEAM, DEPTH, SLACK, MOST_VERTICES = 200, 16, 1e-7, 500


def best_product(matrices):
    rate, best, products = 0, None, matrices
    for length in range(1, DEPTH + 1):
        rates = np.abs(np.linalg.eigvals(products)).max(axis=1) ** (1 / length)
        if rates.max() > rate * (1 + 1e-12):
            rate, best = rates.max(), products[rates.argmax()]
        products = (matrices[None] @ products[:, None]).reshape(-1, *matrices.shape[1:])
        products = products[np.argsort(-np.linalg.norm(products, axis=(1, 2)))[:BEAM]]
    return rate, best


def is_inside(vertices, point):
    columns = np.array(vertices).T
    found = linprog(np.ones(2 * len(vertices)), A_eq=np.hstack([columns, -columns]), b_eq=point, method="highs")
    return found.status == 0 and found.fun <= 1


def exponent(mask, arity):
    """None if the polytope does not close. It stops as soon as a product shows divergence."""
    matrices = matrices_of([Fraction(a) for a in mask], arity).astype(float)
    rate, product = best_product(matrices)
    values, vectors = np.linalg.eig(product)
    vertices = [vectors[:, np.abs(values).argmax()].real] if rate < 1 else []
    for vertex in vertices:
        for image in matrices @ vertex / (rate * (1 + SLACK)):
            if not is_inside(vertices, image):
                vertices.append(image)
        if len(vertices) > MOST_VERTICES:
            return None
    return -math.log(rate, arity)
