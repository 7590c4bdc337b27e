"""The sizing problem as a mixed-integer program for HiGHS, to which rules are added as they are broken."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf

import numpy as np

from apps.hydraulics.sizing.tree import COST_PARTS, Option, Options, Picks

Terms = Mapping[int, Sequence[float]]  # by segment, a coefficient for each of its options
# Work is counted in nodes and not in seconds, so that the answer is the same on every machine.
MOST_NODES = 20_000


class Program:
    """One option for each segment, at the least cost. One more variable is the grade line at the source."""

    def __init__(self, options: Options, lowest_ft: float, highest_ft: float) -> None:
        import highspy  # It is slow to load, and most designs never need it.

        self.options, self.proven = options, True
        self._optimal = highspy.HighsModelStatus.kOptimal
        self._infeasible = highspy.HighsModelStatus.kInfeasible
        self._feasible = highspy.SolutionStatus.kSolutionStatusFeasible
        self._first = np.cumsum([0, *map(len, options)]).tolist()
        count = self._first[-1]
        self._highs = highs = highspy.Highs()
        for name, value in {
            "output_flag": False,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 0.004,
            "mip_max_nodes": MOST_NODES,
            "mip_feasibility_tolerance": 1e-8,
            # These two searches for a first answer double the time.
            "mip_heuristic_run_rins": False,
            "mip_heuristic_run_root_reduced_cost": False,
        }.items():
            highs.setOptionValue(name, value)
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.addVar(lowest_ft, highest_ft)
        columns = np.arange(count, dtype=np.int32)
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        highs.changeColsCost(
            count, columns, np.array([one.cost / COST_PARTS for each in options for one in each])
        )
        for index, each in enumerate(options):
            self._add({index: [1.0] * len(each)}, 0.0, 1.0, 1.0)

    def _add(self, terms: Terms, head: float, lower: float, upper: float) -> None:
        columns = [
            self._first[index] + number for index, each in terms.items() for number in range(len(each))
        ]
        values = [value for each in terms.values() for value in each]
        columns, values = [*columns, self._first[-1]], [*values, head]
        self._highs.addRow(lower, upper, len(columns), np.array(columns, np.int32), np.array(values))

    def at_most(self, terms: Terms, limit: float, head: float = 0.0) -> None:
        """Holds the chosen options' coefficients, plus `head` times the source's grade line, to a limit."""
        # Each segment's least term is moved to the limit, which keeps elevations from swamping losses.
        least = {index: min(each) for index, each in terms.items()}
        shifted = {index: [value - least[index] for value in each] for index, each in terms.items()}
        self._add(shifted, head, -inf, limit - sum(least.values()))

    def not_all(self, chosen: Mapping[int, Iterable[Option]]) -> None:
        """At least one of these segments must have an option that is not among those given for it."""
        kept = {index: set(each) for index, each in chosen.items()}
        terms = {index: [float(one in each) for one in self.options[index]] for index, each in kept.items()}
        self._add(terms, 0.0, -inf, len(terms) - 1)

    def roughly(self) -> Picks | None:
        """Near the answer, and far sooner. A segment may mix sizes, and takes the one that it has most of."""
        self._highs.setOptionValue("solve_relaxation", True)
        self._highs.run()
        self._highs.setOptionValue("solve_relaxation", False)
        return self._picks()

    def solve(self) -> Picks | None:
        self._highs.run()
        status = self._highs.getModelStatus()
        self.proven &= status in (self._optimal, self._infeasible)
        return self._picks()

    def _picks(self) -> Picks | None:
        if self._highs.getInfo().primal_solution_status != self._feasible:
            return None
        values = np.array(self._highs.getSolution().col_value)
        starts = self._first
        return [each[int(values[starts[i] : starts[i + 1]].argmax())] for i, each in enumerate(self.options)]
