"""Scenarios, outages and the loading limit, side by side with the peers."""

import json
import math
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import cache, partial
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from dc_flow import dc_flows
from peers import DECOUPLED, NEWTON, LightSim, pandapower_solver, solved_voltages
from timing import best_seconds, figure, from_cold, print_table

import cyclecert as cc

# Scenarios for cyclecert, and the first so many of them for the slower peers.
COUNTS = {
    "case118": (100_000, 4000),
    "case2383wp": (8760, 400),
    "case9241pegase": (8760, 96),
    "case_ACTIVSg70k": (4380, 16),
}
# Long steps and a loose end: on these cases that is two to four times faster than its defaults, and more reliable.
_CONTINUATIONS = [{"adapt_step": adapt, "step": 0.5, "step_max": 0.5, "step_min": 1e-3} for adapt in (False, True)]


@cache
def _case(name: str) -> tuple[cc.Network, LightSim, float]:
    net = cc.load(name)
    return net, LightSim(net), cc.loading_limit(net).lower or np.nan


def workload(name: str, stressed: bool) -> np.ndarray:
    """Balanced rows with 10 % normal noise on each injection, at the case's load or at 50 to 120 % of its limit."""
    (net, _, limit), rng = _case(name), np.random.default_rng(0)
    rows = rng.normal(1, 0.1, (COUNTS[name][0], net.n_buses))
    rows *= net.injection_mw
    if stressed:
        rows *= limit * rng.uniform(0.5, 1.2, (len(rows), 1))
    for row in rows:
        row -= net.balance_weights * row.sum()
    return rows


def _scenario_rows(stressed: bool) -> Iterator[list[Any]]:
    for name, (count, few) in COUNTS.items():
        (net, peer, limit), rows = _case(name), workload(name, stressed)
        ours = 1e6 / count * from_cold(net, partial(cc.certify_many, injections_mw=rows, threads=1))
        two = 1e6 / count * from_cold(net, partial(cc.certify_many, injections_mw=rows, threads=2))
        verdict, start = cc.certify_many(net, rows).verdict, solved_voltages(net, 0.85 * limit if stressed else 1)
        cells: list[Any] = [name, f"{np.mean(verdict == 'solvable'):.0%}, {np.sum(verdict == 'inconclusive')}", ours]
        for family in (NEWTON, DECOUPLED):
            solvers = [peer.scenarios(rows[:few], start, *setting) for setting in family.items()]
            theirs = 1e6 / few * min(map(best_seconds, solvers))
            cells.append(f"{figure(theirs)} (**{figure(theirs / ours)}×**, {solvers[0]() / few:.0%})")
        others = [1e6 / (8 * few) * best_seconds(partial(dc_flows, net, rows[: 8 * few]))]
        if not stressed:
            others.append(1e6 / 4 * best_seconds(partial(pandapower_solver(net), rows[:4])))
        yield [*cells, *(f"{figure(theirs)} ({figure(theirs / ours)}×)" for theirs in others), f"{ours / two:.2f}×"]


def scenarios() -> None:
    """Normal and stressed scenarios."""
    header = ["Case", "solvable, inconclusive", "cyclecert", "Newton", "fast decoupled", "scipy DC"]
    print_table("Normal scenarios (µs each)", [*header, "pandapower", "two threads"], _scenario_rows(False))
    print_table("Stressed scenarios (µs each)", [*header, "two threads"], _scenario_rows(True))


def _outage_rows() -> Iterator[list[Any]]:
    for name in ("case2383wp", "case9241pegase"):
        net, peer, _ = _case(name)
        ours, two = (1e3 * from_cold(net, partial(cc.certify_outages, threads=threads)) for threads in (1, 2))
        decided = int((cc.certify_outages(net).verdict != "inconclusive").sum())
        theirs = 1e3 * best_seconds(partial(peer.outages, "NRSing_KLU", 10))
        compared = f"{figure(theirs)} (**{figure(theirs / ours)}×**, {peer.converged_outages / net.n_branches:.0%})"
        yield [name, f"{decided:,} of {net.n_branches:,}", ours, compared, f"{ours / two:.2f}×"]


def outages() -> None:
    """Every single-branch outage."""
    header = ["Case", "decided", "cyclecert", "Newton", "two threads"]
    print_table("All outages (ms)", header, _outage_rows())


def _pair_rows() -> Iterator[list[Any]]:
    net, peer, _ = _case("case2383wp")
    count, theirs = math.comb(net.n_branches, 2), best_seconds(partial(peer.outages, "NRSing_KLU", 10))
    cc.certify_outages(net)  # so that the kernel is on disk
    for suffix in ("parquet", "csv"):
        with TemporaryDirectory() as folder:
            words = ["outages", net.name, "--depth", "2", "--threads", "1", "--json", "-o", f"{folder}/pairs.{suffix}"]
            start = time.perf_counter()
            printed = subprocess.run([sys.executable, "-m", "cyclecert", *words], capture_output=True, check=True)
            seconds = time.perf_counter() - start
        decided, ours = count - json.loads(printed.stdout)["counts"]["inconclusive"], 1e6 * seconds / count
        each = 1e6 * theirs / net.n_branches
        compared = f"{figure(each)} (**{figure(each / ours)}×**)"
        yield [net.name, suffix, f"{decided:,} of {count:,}", seconds, ours, compared]


def pairs() -> None:
    """Every pair of branches, by the command on one thread, from its start to the finished file."""
    header = ["Case", "file", "decided", "seconds", "µs a pair", "Newton, µs a single outage"]
    print_table("All pairs of branches", header, _pair_rows())


def _limit_rows() -> Iterator[list[Any]]:
    for name in COUNTS:
        net, peer, limit = _case(name)
        ours, warm = 1e3 * from_cold(net, cc.loading_limit), 1e3 * best_seconds(partial(cc.loading_limit, net))
        runs = [partial(peer.nose, "NRSing_KLU", 1.5 * limit, **options) for options in _CONTINUATIONS]
        # The fastest run that gets as far as our bracket, or failing that the fastest of all.
        ends = [(run(), best_seconds(run)) for run in runs]
        nose, seconds = min(ends, key=lambda end: (end[0] < limit * (1 - 1e-4), end[1]))
        theirs = 1e3 * seconds
        yield [
            name,
            f"{limit:.4f}",
            ours,
            warm,
            f"{figure(theirs)} (**{figure(theirs / ours)}×**, {figure(theirs / warm)}×)",
            f"{nose:.4f}",
        ]


def limits() -> None:
    """The loading limit."""
    header = ["Case", "lower", "cyclecert", "already prepared", "continuation", "its end"]
    print_table("Loading limit (ms)", header, _limit_rows())
