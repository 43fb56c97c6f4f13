"""One verdict: large grids, start-up time, boxes, and the choice of factorisation."""

import multiprocessing
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from dc_flow import dc_flows
from timing import best_seconds, from_cold, print_table

import cyclecert as cc

PEAK = "import atexit, sys; atexit.register(lambda: print(open('/proc/self/status').read(), file=sys.stderr))"


def peak_mb(status: str) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def in_fresh_process(work: Callable[..., list[Any]], *arguments: Any) -> list[Any]:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def tiled(net: cc.Network, copies: int) -> cc.Network:
    """Copies of a grid in a chain, each tied to the next by twenty lines between twin buses."""
    shift = net.n_buses * np.arange(copies)[:, None]
    ties = (np.random.default_rng(0).choice(net.n_buses, 20, replace=False) + shift[:-1]).ravel()
    return cc.Network.from_arrays(
        np.append(net.from_bus + shift, ties),
        np.append(net.to_bus + shift, ties + net.n_buses),
        np.append(np.tile(net.coupling, copies), np.full(len(ties), 20)),
        np.tile(net.injection, copies),
        shift_deg=np.append(np.tile(net.shift_deg, copies), np.zeros(len(ties))),
        base_mva=net.base_mva,
    )


def _size_row(copies: int) -> list[Any]:
    net = tiled(cc.load("case_SyntheticUSA"), copies)
    verdict, peak = cc.certify(net).verdict, peak_mb(Path("/proc/self/status").read_text())
    ours, theirs = from_cold(net, cc.certify), best_seconds(partial(dc_flows, net, net.injection_mw[None]))
    return [f"{net.n_buses:,}", verdict, ours, 1e6 * ours / net.n_buses, theirs, f"**{ours / theirs:.1f}×**", peak]


def sizes() -> None:
    """case_SyntheticUSA, alone and tiled."""
    header = ["Buses", "verdict", "prepare and certify (s)", "µs a bus", "scipy DC flow (s)", "cost", "peak MB"]
    print_table("Large grids", header, (in_fresh_process(_size_row, copies) for copies in (1, 3, 10)))


def _command_rows() -> Iterator[list[Any]]:
    for name in ("case118", "case2383wp", "case_SyntheticUSA"):
        command = [
            sys.executable,
            "-c",
            f"{PEAK}; from cyclecert.cli._program import main; sys.exit(main())",
            "check",
            name,
        ]
        run = partial(subprocess.run, command, capture_output=True, text=True, check=True)
        yield [name, best_seconds(run, budget=3), best_seconds(partial(cc.load, name)), peak_mb(run().stderr)]


def commands() -> None:
    """`cyclecert check`, from start to exit."""
    print_table(
        "The whole command", ["Case", "cyclecert check (s)", "of which reading (s)", "peak MB"], _command_rows()
    )


def _box_row(name: str) -> list[Any]:
    net, start = cc.load(name), time.perf_counter()
    margin = cc.forecast_margin(net, uncertain_mw=net.load_mw)
    lower, upper, seconds = margin.lower_percent or 0.0, margin.upper_percent or np.inf, time.perf_counter() - start
    return [name, lower, upper, f"{lower / upper:.2f}", seconds, peak_mb(Path("/proc/self/status").read_text())]


def boxes() -> None:
    """Every load uncertain."""
    header = ["Case", "certified ± %", "a corner fails at ± %", "share", "seconds", "peak MB"]
    names = ("case14", "case118", "case300", "case2383wp", "case9241pegase")
    print_table("Boxes", header, (in_fresh_process(_box_row, name) for name in names))


def _factor_row(name: str) -> list[Any]:
    import cholespy
    import cvxopt.cholmod
    import qdldl
    from scipy import sparse
    from scipy.sparse.linalg import splu

    net = cc.load(name)
    weights = sparse.coo_array((np.abs(net.coupling), (net.from_bus, net.to_bus)), shape=(net.n_buses,) * 2)
    matrix = sparse.csc_matrix(sparse.csgraph.laplacian(weights + weights.T))[1:, 1:]
    upper, entries = sparse.triu(matrix, format="csc"), matrix.tocoo()
    theirs = cvxopt.spmatrix(entries.data, entries.row.astype(int), entries.col.astype(int))
    factorisations: list[Callable[[], Any]] = [
        lambda: qdldl.Solver(upper, upper=True),
        lambda: cvxopt.cholmod.numeric(theirs, cvxopt.cholmod.symbolic(theirs)),
        lambda: splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}),
        lambda: cholespy.CholeskySolverD(
            net.n_buses - 1, entries.row, entries.col, entries.data, cholespy.MatrixType.COO
        ),
    ]
    return [name, *(1e3 * best_seconds(work, budget=0.5) for work in factorisations)]


def factorisations() -> None:
    """Sparse factorisations that install as wheels."""
    header = ["Case", "qdldl", "CHOLMOD (cvxopt)", "SuperLU (scipy)", "cholespy"]
    print_table("Ordering and factorising (ms)", header, map(_factor_row, ("case9241pegase", "case_ACTIVSg70k")))
