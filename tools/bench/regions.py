"""Whole sets of injections: certified boxes, and limits for a DC optimal power flow."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import linprog
from scipy.sparse.linalg import spsolve
from timing import print_table

import cyclecert as cc

_CASES = ("case14", "case118", "case300", "case2383wp", "case2869pegase", "case9241pegase")


def _box_row(name: str) -> list[Any]:
    net, start = cc.load(name), time.perf_counter()
    margin = cc.forecast_margin(net, uncertain_mw=net.load_mw)
    lower, upper = margin.lower_percent or 0.0, margin.upper_percent or np.inf
    return [name, lower, upper, f"{lower / upper:.2f}", time.perf_counter() - start]


def boxes() -> None:
    """Every load uncertain."""
    print_table("Boxes", ["Case", "certified ± %", "a corner fails at ± %", "share", "seconds"], map(_box_row, _CASES))


def _own_flows_mw(limits: cc.DCLimits) -> np.ndarray:
    """The DC flows of the case's own dispatch, from the equations that an LP solver gets. One island only."""
    net, problem = limits.network, limits.to_linprog()
    n, m, equations = net.n_buses, net.n_branches, problem["A_eq"].tocsc()
    unknown = np.delete(np.arange(n, 2 * n + m), m)  # the first angle is zero, and the first balance follows
    right = problem["b_eq"] - equations[:, :n] @ net.injection_mw
    return spsolve(equations[1:][:, unknown], right[1:])[:m]


def _containment_row(name: str) -> list[Any]:
    net = cc.load(name)
    general, start = cc.dc_limits(net), time.perf_counter()
    centred, seconds = cc.dc_limits(net, around_mw=net.injection_mw), time.perf_counter() - start
    flow_mw = _own_flows_mw(general)
    rooms = [np.minimum(found.flow_max_mw - flow_mw, flow_mw - found.flow_min_mw) for found in (general, centred)]
    return [name, *(int(np.sum(room < 0)) for room in rooms), *np.quantile(rooms[1], [0.01, 0.5]), seconds]


def _worked_example() -> Iterator[list[Any]]:
    """The grid of the OPF guide: solve, build limits round the optimum, and repeat."""
    coupling_mw = 220**2 / (0.4 * np.array([180, 300, 400, 240, 450, 120]))
    net = cc.Network.from_arrays([0, 0, 1, 1, 2, 3], [1, 2, 2, 3, 3, 4], coupling_mw, np.zeros(5))
    load, capacity, price = np.array([[0, 0, 750, 200, 100], [1500, 300, 900, 0, 0], [30, 0, 60, 0, 0]])

    def cheapest(problem: dict[str, Any]) -> tuple[float, np.ndarray]:
        problem["bounds"][:5] = np.column_stack([-load, capacity - load])
        injection_mw = linprog(np.pad(price, (0, 11)), **problem).x[:5]
        return float(price @ (injection_mw + load)), injection_mw

    rated = cc.dc_limits(net).to_linprog()
    rated["bounds"][5:11] = -600, 600
    plain_cost, injection_mw = cheapest(rated)[0], None
    for number in range(9):
        cost, injection_mw = cheapest(cc.dc_limits(net, cap_mw=600, around_mw=injection_mw).to_linprog())
        yield [number, 100 * (cost / plain_cost - 1), cc.certify(net.with_injection(injection_mw)).verdict]


def opf_limits() -> None:
    """What the limits cost, and whether they contain the case's own dispatch."""
    print_table("OPF limits: the worked example", ["Times re-centred", "extra cost (%)", "verdict"], _worked_example())
    header = ["Case", "flows outside the general limits", "outside those round the case"]
    header += ["room (MW), 1st percentile", "median", "seconds"]
    print_table("OPF limits round the case's own dispatch", header, map(_containment_row, _CASES))
