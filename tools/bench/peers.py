"""The same lossless equations, set up for other solvers: every bus is PV at 1 per unit, with x = 1 / coupling."""

from collections.abc import Callable
from typing import Any

import numpy as np
from lightsim2grid import lightsim2grid_cpp as lightsim
from lightsim2grid.continuationPowerflow import ContinuationPowerFlow
from lightsim2grid.network import init_from_matpower

import cyclecert as cc

TOLERANCE = 1e-8
NEWTON = {"NR_KLU": 10, "NRSing_KLU": 10}  # algorithm: iterations allowed
DECOUPLED = {"FDPF_XB_KLU": 30}


def solved_voltages(net: cc.Network, scale: float) -> np.ndarray:
    """The exact solution at `scale`, which the peers get as a warm start for free."""
    theta_deg = cc.certify(net, scale, tolerance_deg=1e-4).theta_deg
    assert theta_deg is not None
    return np.exp(1j * np.radians(theta_deg - theta_deg[np.argmax(net.balance_weights)]))


def _with_idle_bus(voltages: np.ndarray) -> np.ndarray:
    return np.append(voltages, voltages[0])


class LightSim:
    """lightsim2grid's C++ routines on one network."""

    def __init__(self, net: cc.Network) -> None:
        n, numbers = net.n_buses, np.arange(1, net.n_buses + 1)
        bus, gen, branch = np.zeros((n, 13)), np.zeros((n, 21)), np.zeros((net.n_branches, 13))
        bus[:, 0], bus[:, [1, 6, 7, 9, 10, 11, 12]] = numbers, [2, 1, 1, 100, 1, 1.1, 0.9]
        bus[np.argmax(net.balance_weights), 1] = 3
        gen[:, 0], gen[:, 1], gen[:, 3:10] = numbers, net.injection_mw, [1e9, -1e9, 1, net.base_mva, 1, 1e9, -1e9]
        branch[:, [0, 1, 3, 9]] = np.column_stack([net.from_bus + 1, net.to_bus + 1, 1 / net.coupling, net.shift_deg])
        branch[:, 8], branch[:, 10:] = net.shift_deg != 0, [1, -360, 360]
        # Its fast-decoupled solver fails without a PQ bus, so one hangs idle from the first bus.
        bus = np.vstack([bus, [n + 1, 1, 0, 0, 0, 0, 1, 1, 0, 100, 1, 1.1, 0.9]])
        branch = np.vstack([branch, [1, n + 1, 0, 1, 0, 0, 0, 0, 0, 0, 1, -360, 360]])
        case = {"version": "2", "baseMVA": net.base_mva, "bus": bus, "gen": gen, "branch": branch}
        self.net, self.grid, self.start = net, init_from_matpower(case), _with_idle_bus(solved_voltages(net, 1))
        if not np.allclose(self.grid.ac_pf(self.start.copy(), 10, TOLERANCE), self.start, atol=1e-5):
            raise RuntimeError(f"{net.name}: lightsim2grid is not solving the same equations")

    def _batch(self, kind: Any, algorithm: str) -> Any:
        self.grid.change_algorithm(getattr(lightsim.AlgorithmType, algorithm))  # computes the decoupled matrices
        batch = kind(self.grid)
        batch.change_algorithm(getattr(lightsim.AlgorithmType, algorithm))
        batch.nb_thread = 1
        return batch

    def scenarios(self, rows: np.ndarray, start: np.ndarray, algorithm: str, steps: int) -> Callable[[], int]:
        """A call that solves these balanced rows on one thread and returns how many converged."""
        sweep = self._batch(lightsim.InjectionSweepCPP, algorithm)

        def solve() -> int:
            sweep.modify_gen_p(rows)
            sweep.compute(_with_idle_bus(start), steps, TOLERANCE)
            return sum(sweep.converged_mask())

        return solve

    def outages(self, algorithm: str, steps: int) -> None:
        """AC contingency analysis of every branch on one thread. It skips outages that split the grid."""
        analysis = self._batch(lightsim.ContingencyAnalysisCPP, algorithm)
        analysis.add_all_n1()
        analysis.compute(self.start.copy(), steps, TOLERANCE)
        self.converged_outages = sum(analysis.converged_mask())

    def nose(self, algorithm: str, factor: float, **options: Any) -> float:
        """The scale at which continuation from the case, toward `factor` times it, stops."""
        flow = ContinuationPowerFlow(self.grid, getattr(lightsim.AlgorithmType, algorithm))
        return 1 + (factor - 1) * flow.run(loading_factor=factor, v_init=self.start.copy(), **options).lam_max


def pandapower_solver(net: cc.Network) -> Callable[[np.ndarray], None]:
    """A call that runs pandapower's own Newton on each balanced row, warm-started from the one before."""
    import pandapower as pp

    grid, slack = pp.create_empty_network(sn_mva=net.base_mva), int(np.argmax(net.balance_weights))
    others = np.delete(pp.create_buses(grid, net.n_buses, vn_kv=100), slack)
    pp.create_ext_grid(grid, slack)
    pp.create_gens(grid, others, p_mw=net.injection_mw[others])
    pp.create_transformers_from_parameters(
        grid, net.from_bus, net.to_bus, sn_mva=net.base_mva, vn_hv_kv=100, vn_lv_kv=100, vkr_percent=0,
        vk_percent=100 / net.coupling, pfe_kw=0, i0_percent=0, shift_degree=net.shift_deg,
    )  # fmt: skip
    pp.runpp(grid, init="dc", lightsim2grid=False, trafo_model="pi")
    if not np.allclose(np.exp(1j * np.radians(grid.res_bus.va_degree)), solved_voltages(net, 1), atol=1e-4):
        raise RuntimeError(f"{net.name}: pandapower is not solving the same equations")

    def solve(rows: np.ndarray) -> None:
        for row in rows:
            grid.gen["p_mw"] = row[others]
            pp.runpp(grid, init="results", lightsim2grid=False, trafo_model="pi")

    return solve
