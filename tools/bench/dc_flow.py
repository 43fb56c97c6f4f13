"""The floor: a plain DC power flow in scipy."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

import cyclecert as cc


def dc_flows(net: cc.Network, injections_mw: np.ndarray) -> np.ndarray:
    """scipy's sparse DC power flow, with its factorisation, for a row of injections per scenario."""
    edges = np.arange(net.n_branches)
    ends = (np.concatenate([net.from_bus, net.to_bus]), np.tile(edges, 2))
    free = np.delete(np.arange(net.n_buses), np.unique(net.island, return_index=True)[1])
    incidence = sparse.csr_array((np.repeat([1.0, -1.0], len(edges)), ends))[free]
    to_flow, shifted = sparse.diags_array(net.coupling) @ incidence.T, net.coupling * np.radians(net.shift_deg)
    factor, flows = splu((incidence @ to_flow).tocsc()), np.empty((len(injections_mw), len(edges)))
    for start in range(0, len(flows), 32):  # blocks that stay in the cache are several times faster than one solve
        power = injections_mw[start : start + 32, free] / net.base_mva + incidence @ shifted
        flows[start : start + 32] = (to_flow @ factor.solve(power.T)).T - shifted
    return flows
