"""AC scenarios, a year on a feeder and AC outages, side by side with the peers."""

import warnings
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from ac_peers import LightSimAC, power_grid_model
from peers import DECOUPLED, NEWTON
from scaling import in_fresh_process, peak_mb
from timing import best_seconds, figure, from_cold, print_table

import cyclecert as cc

# Scenarios for cyclecert, and the first so many of them for the slower peers.
COUNTS = {"case118": (100_000, 4000), "case2383wp": (8760, 200), "case9241pegase": (2190, 48)}
_FEEDERS = ("case33bw", "case141")

warnings.simplefilter("ignore", cc.ModelWarning)  # noisy rows do not add up, on purpose


def noisy(net: cc.Network, count: int) -> np.ndarray:
    """Rows with 10 % normal noise on each injection. The slack takes the difference."""
    return net.stated_injection_mw * np.random.default_rng(0).normal(1, 0.1, (count, net.n_buses))


def year(net: cc.Network) -> np.ndarray:
    """8,760 noisy hours, between 30 and 100 % of the case's load by day and season."""
    hour = np.arange(8760)[:, None]
    return noisy(net, 8760) * (0.65 - 0.2 * np.cos(2 * np.pi * hour / 24) + 0.15 * np.cos(2 * np.pi * hour / 8760))


def _ours(net: cc.Network, rows: np.ndarray) -> tuple[list[Any], float, str]:
    verdict = cc.certify_many(net, rows).verdict
    one, two = (from_cold(net, partial(cc.certify_many, injections_mw=rows, threads=threads)) for threads in (1, 2))
    each = 1e6 * one / len(rows)
    return [net.name, f"{np.mean(verdict == 'solvable'):.1%}", each], each, f"{one / two:.2f}×"


def _lightsim(net: cc.Network, rows: np.ndarray, family: dict[str, int], ours: float) -> str:
    peer, kinds = LightSimAC(net), ("InjectionSweepCPP", "TimeSeriesCPP")
    solvers = [peer.sweep(rows, kind, *setting) for kind in kinds for setting in family.items()]
    # The fastest routine among those that converge most often.
    lost, seconds = min((len(rows) - solve(), best_seconds(solve, budget=0.5)) for solve in solvers)
    theirs = 1e6 * seconds / len(rows)
    return f"{figure(theirs)} (**{figure(theirs / ours)}×**, {1 - lost / len(rows):.0%})"


def _scenario_rows() -> Iterator[list[Any]]:
    for name, (count, few) in COUNTS.items():
        rows = noisy(net := cc.load(name, model="ac"), count)
        cells, ours, two = _ours(net, rows)
        yield [*cells, *(_lightsim(net, rows[:few], family, ours) for family in (NEWTON, DECOUPLED)), two]


def ac_scenarios() -> None:
    """Scenarios with 10 % noise."""
    header = ["Case", "proved solvable", "cyclecert", "Newton", "fast decoupled", "two threads"]
    print_table("AC scenarios (µs each)", header, _scenario_rows())


def _feeder_rows() -> Iterator[list[Any]]:
    for name in _FEEDERS:
        rows = year(net := cc.load(name, model="ac"))
        cells, ours, two = _ours(net, rows)
        for method in ("iterative_current", "newton_raphson"):
            theirs = 1e6 * best_seconds(power_grid_model(net, rows, method)) / len(rows)
            cells.append(f"{figure(theirs)} (**{figure(theirs / ours)}×**)")
        yield [*cells, _lightsim(net, rows, NEWTON, ours), two]


def ac_feeders() -> None:
    """A year of hours on a distribution feeder."""
    peers = ["power-grid-model, iterative current", "power-grid-model, Newton", "lightsim2grid"]
    print_table(
        "A year on a feeder (µs an hour)",
        ["Case", "proved solvable", "cyclecert", *peers, "two threads"],
        _feeder_rows(),
    )


def _outage_rows() -> Iterator[list[Any]]:
    for name in ("case118", "case2383wp"):
        peer, table = LightSimAC(net := cc.load(name, model="ac")), cc.certify_outages(net)
        solvable = table.index[table.verdict == "solvable"].tolist()
        ours, proofs = (
            1e3 * from_cold(net, partial(cc.certify_outages, outages=some, threads=1)) for some in (None, solvable)
        )
        theirs = 1e3 * min(best_seconds(partial(peer.outages, *setting)) for setting in NEWTON.items())
        counts = ", ".join(
            f"{(table.verdict == verdict).sum():,}" for verdict in ("solvable", "infeasible", "inconclusive")
        )
        ratios = f"**{figure(theirs / ours)}×**, {figure(theirs / proofs)}×"
        compared = f"{figure(theirs)} ({ratios}, {peer.converged_outages / len(table):.0%})"
        yield [name, counts, ours, proofs, compared]


def ac_outages() -> None:
    """Every single-branch outage."""
    header = ["Case", "solvable, infeasible, inconclusive", "cyclecert", "the solvable ones alone", "Newton"]
    print_table("All AC outages (ms)", header, _outage_rows())


def _memory_row(count: int) -> list[Any]:
    from cyclecert.cli._program import run

    net = cc.load("case118", model="ac")
    with TemporaryDirectory() as folder:
        with open(path := Path(folder, "rows.csv"), "w") as file:
            print(*net.bus_ids, sep=",", file=file)
            for _ in range(count // 10_000):
                np.savetxt(file, noisy(net, 10_000), fmt="%.2f", delimiter=",")
        with redirect_stdout(StringIO()):
            assert run(["batch", "case118", str(path), "--model", "ac", "-o", f"{folder}/verdicts.csv"]) == 0
    return [f"{count:,}", peak_mb(Path("/proc/self/status").read_text())]


def ac_memory() -> None:
    """`cyclecert batch --model ac` on ever longer files of case118."""
    rows = (in_fresh_process(_memory_row, count) for count in (100_000, 300_000, 1_000_000))
    print_table("AC scenarios from a file", ["Scenarios", "peak MB"], rows)
