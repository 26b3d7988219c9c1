"""Growth by scipy, one flaw at a time, with Newman and Raju's formulas written out afresh.

It integrates over ln(a·c) and shares nothing with the engine.
"""

from math import exp, log, pi, sqrt

import numpy as np
from scipy.integrate import solve_ivp

from fracture.growth import grow, until_critical


def factors(a, c, wall):
    r, t = min(a / c, 1), min(a / wall, 1)
    m = 1.13 - 0.09 * r + (0.89 / (0.2 + r) - 0.54) * t**2
    m += (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * t**4
    y = m / sqrt(1 + 1.464 * r**1.65)
    h = 1 - (1.22 + 0.12 * r) * t + (0.55 - 1.05 * r**0.75 + 0.47 * r**1.5) * t**2
    return y, y * (1.1 + 0.35 * t**2) * sqrt(r), h, 1 - 0.34 * t - 0.11 * r * t


def scipy_cycles(depth, half, wall, stress, bending, paris_c, paris_m, final, tolerable):
    def rates(a, c):
        y_deep, y_surface, h_deep, h_surface = factors(a, c, wall)
        deep = max(stress + h_deep * bending, 0) * y_deep * sqrt(pi * a)
        surface = (stress + h_surface * bending) * y_surface * sqrt(pi * a)
        return paris_c * deep**paris_m / a, paris_c * surface**paris_m / c

    def sizes(state):
        return depth * exp(min(max(state[0], -1), 50)), half * exp(min(max(state[1], -1), 50))

    first_rate = sum(rates(depth, half))

    def slopes(_, state):
        deeper, longer = rates(*sizes(state))
        return np.array([deeper, longer, first_rate]) / (deeper + longer)

    def at_final_depth(_, state):
        return state[0] - log(final / depth)

    def critical(_, state):
        a, c = sizes(state)
        return a * max(factors(a, c, wall)[:2]) ** 2 - tolerable

    if depth >= final or critical(0, [0, 0]) >= 0:
        return 0.0
    at_final_depth.terminal = critical.terminal = True
    events = (at_final_depth, critical)
    path = solve_ivp(slopes, (0, 99), [0, 0, 0], "DOP853", events=events, rtol=1e-9, atol=1e-12)
    assert path.status == 1
    return path.y[2, -1] / first_rate


def engine_cycles(depth, half, wall, stress, bending, paris_c, paris_m, final, tolerable):
    return grow(
        depth_mm=depth,
        half_length_mm=half,
        thickness_mm=wall,
        stress_range_mpa=stress,
        bending_mpa=bending,
        paris_c=paris_c,
        paris_m=paris_m,
        final_depth_mm=final,
        threshold=0,
        stop=until_critical(wall, tolerable),
    ).cycles


def _spread(random, count, low, high):
    """Even in the logarithm, with a twentieth on each end of the range."""
    share = np.clip(random.uniform(-0.055, 1.055, count), 0, 1)
    return low * (high / low) ** share


def usual_flaws(count, seed):
    """The arguments of both integrations, for cracks such as inspections find."""
    random = np.random.default_rng(seed)
    wall = random.uniform(15, 120, count)
    depth = wall * _spread(random, count, 0.02, 0.45)
    half = depth * _spread(random, count, 1, 10)
    stress, tolerable = random.uniform(60, 200, count), _spread(random, count, 20, 250)
    same = np.ones(count)
    return depth, half, wall, stress, 0 * same, 1e-12 * same, 3 * same, wall / 2, tolerable


def extreme_flaws(count, seed, final_share=0.5):
    """The same over every allowed input, half of them with bending."""
    random = np.random.default_rng(seed)
    wall = _spread(random, count, 3, 500)
    depth = wall * final_share * _spread(random, count, 1e-5, 0.999)
    half = np.maximum(_spread(random, count, 0.05, 10_000), depth)
    stress = _spread(random, count, 1, 1000)
    bending = _spread(random, count, 1, 1000) * (random.random(count) < 0.5)
    paris = _spread(random, count, 1e-16, 1e-8), _spread(random, count, 2, 5)
    tolerable = depth * _spread(random, count, 0.5, 1e7)
    return depth, half, wall, stress, bending, *paris, wall * final_share, tolerable
