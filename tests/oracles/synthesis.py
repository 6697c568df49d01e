"""Designs by a general constrained optimiser, on matrices from quadrature. Wavelength 1."""

import numpy as np
from scipy import optimize

from oracles.array import element_power, unit


def sphere(element, count=56):
    """Directions, and weights that give the mean of the element's power times a function."""
    t, w = np.polynomial.legendre.leggauss(count)
    if element["type"] == "cos_q":
        t, w = (t + 1) / 2, w / 2
    u = unit(np.arccos(t)[:, None], 2 * np.pi * np.arange(count) / count).reshape(-1, 3)
    return u, np.repeat(w, count) / (2 * count) * element_power(element, u)


def gram(fields, weights):
    return fields.conj().T * weights @ fields


def least_ratio(above, below, price, worth, bound, zeros, starts):
    """The least of above/below, with price ≤ bound × worth and `zeros` x = 0: SLSQP's best try."""

    def mix(v):
        return v[: len(v) // 2] + 1j * v[len(v) // 2 :]

    def form(matrix, v):
        return np.vdot(mix(v), matrix @ mix(v)).real

    def slope(matrix, v):
        pull = 2 * matrix @ mix(v)
        return np.concatenate([pull.real, pull.imag])

    slack = worth - price / bound
    rows = np.block([[zeros.real, -zeros.imag], [zeros.imag, zeros.real]])
    conditions = [
        {"type": "eq", "fun": lambda v: form(worth, v) - 1, "jac": lambda v: slope(worth, v)},
        {"type": "ineq", "fun": lambda v: form(slack, v), "jac": lambda v: slope(slack, v)},
        *[{"type": "eq", "fun": lambda v: rows @ v, "jac": lambda v: rows}] * bool(len(rows)),
    ]
    found = []
    for start in starts:
        v = np.concatenate([start.real, start.imag])
        v = optimize.minimize(
            lambda v: np.log(form(above, v) / form(below, v)),
            v / np.sqrt(form(worth, v)),
            jac=lambda v: slope(above, v) / form(above, v) - slope(below, v) / form(below, v),
            constraints=conditions,
            method="SLSQP",
            options={"ftol": 1e-14, "maxiter": 500},
        ).x
        if form(slack, v) > -1e-9 * form(worth, v) and abs(rows @ v).max(initial=0) < 1e-9:
            found.append(form(above, v) / form(below, v))
    return min(found)


def best_array(positions, element, steering, goal, bound, nulls, axes):
    """The greatest directivity, or the least spread along the axes."""

    def fields(u):
        return np.exp(2j * np.pi * u @ positions.T)

    (u, weights), aim = sphere(element), unit(*steering)
    power, beam = gram(fields(u), weights), gram(fields(aim[None]), 1)
    noise = np.random.default_rng(0).normal(size=(4, len(positions), 2)) @ [0.3, 0.3j]
    zeros = fields(unit(*np.reshape(nulls, (-1, 2)).T))
    rest = np.eye(len(positions)), beam, bound, zeros, fields(aim).conj() + noise
    if goal == "directivity":
        return element_power(element, aim) / least_ratio(power, beam, *rest)
    spread = gram(fields(u), weights * (((u - aim) @ np.transpose(axes)) ** 2).sum(axis=1))
    return least_ratio(spread, power, *rest)


def best_line(length, theta, bound, terms=14):
    """The least spread of a current that is a complex Legendre series."""
    x, w = np.polynomial.legendre.leggauss(80)
    currents = np.polynomial.legendre.legvander(x, terms - 1) * np.sqrt(np.arange(terms) + 0.5)
    fields = np.exp(1j * np.pi * length * np.outer(x - np.cos(theta), x)) * w @ currents
    radiated = w * (1 - x**2) * length / 2  # so that the whole pattern has a power of 1
    power, spread = gram(fields, radiated), gram(fields, radiated * (x - np.cos(theta)) ** 2)
    starts = np.eye(1, terms) + np.random.default_rng(0).normal(size=(3, terms, 2)) @ [0.05, 0.05j]
    return least_ratio(spread, power, np.eye(terms), power, bound, np.empty((0, terms)), starts)
