"""Branch and bound over depot sets. Whatever has the lowest bound is worked on next."""

import heapq
import math
from collections.abc import Collection, Iterable
from itertools import count

import numpy as np

from xlrla.solver.bounds.node import BranchBound, BranchBounder
from xlrla.solver.instance import DepotSet, depots_of
from xlrla.solver.search.local_search import promising_sets
from xlrla.solver.search.node import Branch, roots
from xlrla.solver.search.screening import in_batches, screen
from xlrla.solver.subproblem.stages import Candidate, Context

Queue = list[tuple[float, int, Branch | Candidate]]

LISTING_WORK = 100_000  # Below this, bounding each set beats bounding their branch.
BRANCH_ON = 0.7  # Split on the depot that the bound rents about this often.
PROBE_FIRST, PROBE_EVERY = 100, 8  # Which branches have their favourite set tried.
WORTH_A_PLAN = 0.002  # A set that may beat the best plan by this share is tried out of turn.


class Search:
    def __init__(
        self,
        context: Context,
        bounder: BranchBounder | None = None,
        excluded: Collection[DepotSet] = (),
    ) -> None:
        self.context, self.incumbent, self.clock = context, context.incumbent, context.clock
        self.network, self.goal = self.incumbent.network, self.incumbent.goal
        self.shortcuts = context.shortcuts
        self._bounder = bounder or BranchBounder(self.network)
        self._seen = set(excluded)
        self._queue: Queue = []
        # Sets whose next stage is dear. They wait, as a better plan from another set shrinks it.
        self._put_off: Queue = []
        self._tickets = count()
        self._explored = 0
        self._unsettled = math.inf  # The least bound of the sets that SCIP could not finish.

    @property
    def bound(self) -> float:
        """No plan scores below this."""
        waiting = min((one[0][0] for one in (self._queue, self._put_off) if one), default=math.inf)
        return min(waiting, self._unsettled, self.incumbent.passed_over, self.incumbent.value)

    @property
    def proven(self) -> bool:
        return self.bound >= self.incumbent.cutoff

    def start(self, at_least: float = 0.0) -> None:
        """Open every depot set, and try the most promising."""
        if self.network.stranded.any():
            return
        for root in roots(self.network):
            self._add_branch(at_least, root)
        self._note_progress()
        if self.shortcuts.local_search and not self.proven:
            best = self.incumbent.best
            start = depots_of(best.plan) if best else None
            with self.clock.timing("local_search"):
                sets = promising_sets(self.network, self.goal, start, self.clock)
            self._add_sets(self.bound, sets)

    def add(self, candidate: Candidate) -> None:
        self._push(candidate.bound, candidate)

    def give_up(self) -> None:
        """For when it is known that there is no plan."""
        self._queue.clear()

    def run(self, enough: float = -math.inf, turns: float = math.inf) -> None:
        """Go on until the best plan is proven, or scores `enough`, or time or turns are up."""
        incumbent = self.incumbent
        while (queue := self._next_queue()) and (turns := turns - 1) >= 0:
            self._note_progress()
            if self.clock.expired() or (incumbent.best and incumbent.value <= enough):
                return
            item = queue[0][2]
            if isinstance(item, Branch):
                self._explore()
            else:
                heapq.heappop(queue)
                self._advance(item)

    def _note_progress(self) -> None:
        incumbent, scale = self.incumbent, self.goal.objective.scale
        self.clock.note(incumbent.value / scale if incumbent.best else None, self.bound / scale)

    def _next_queue(self) -> Queue:
        queues = (self._queue, self._put_off)
        return next((one for one in queues if one and one[0][0] < self.incumbent.cutoff), [])

    def _push(self, bound: float, item: Branch | Candidate) -> None:
        if self.incumbent.rules_out(bound):
            return
        near = self.incumbent.best and bound > self.incumbent.value * (1 - WORTH_A_PLAN)
        waits = near and isinstance(item, Candidate) and item.is_dear
        heapq.heappush(self._put_off if waits else self._queue, (bound, next(self._tickets), item))

    def _advance(self, candidate: Candidate) -> None:
        parts = candidate.advance()
        for part in parts:
            self.add(part)
        if not parts and not self.incumbent.rules_out(candidate.bound):
            self._unsettled = min(self._unsettled, candidate.bound)

    def _add_branch(self, bound: float, branch: Branch) -> None:
        if self.shortcuts.capacity:
            branch = branch.without_small_depots(self.network)
        if not branch.size:
            return
        if branch.multipliers is None and self.shortcuts.branch_bounds:
            goal, quick = self.goal, self._bounder.quick
            if goal.limited and quick(goal.limited, branch) > goal.limit * (1 + 1e-9):
                return
            bound = max(bound, quick(goal.objective, branch))
        self._push(bound, branch)

    def _explore(self) -> None:
        """Bound the next branches together, which numpy does far faster than one by one."""
        lowest = self._queue[0][0]
        large: list[tuple[float, Branch]] = []
        sets: list[DepotSet] = []
        for bound, branch in self._next_branches():
            work = branch.size * branch.count**2 * len(self.network.demand)
            if branch.size == 1 or (self.shortcuts.listing and work <= LISTING_WORK):
                sets += branch.sets()
            elif self.shortcuts.branch_bounds:
                large.append((bound, branch))
            else:
                for half in branch.split(int(branch.free.argmax())):
                    self._add_branch(bound, half)
        with self.clock.timing("branches"):
            found = self._bounder.bound(self.goal, [one for _, one in large], self.incumbent.cutoff)
        for (inherited, _), one in zip(large, found, strict=True):
            self._explored += 1
            if not self.incumbent.rules_out(bound := max(inherited, one.bound)):
                self._divide(bound, one)
                if self._explored < PROBE_FIRST or self._explored % PROBE_EVERY == 0:
                    sets.append(one.favourite)
        self._add_sets(lowest, sets)

    def _next_branches(self) -> list[tuple[float, Branch]]:
        branches: list[tuple[float, Branch]] = []
        while self._queue and len(branches) < self._bounder.batch:
            bound, _, item = self._queue[0]
            if bound >= self.incumbent.cutoff or not isinstance(item, Branch):
                break
            heapq.heappop(self._queue)
            branches.append((bound, item))
        return branches

    def _divide(self, bound: float, found: BranchBound) -> None:
        branch = found.branch
        settled = branch.free & (found.flipped >= self.incumbent.cutoff)
        if self.shortcuts.settling and settled.any():
            self.incumbent.rules_out(found.flipped[settled].min())
            branch = branch.settle(settled & found.rented, settled & ~found.rented)
        if branch.size <= 1:
            self._add_branch(bound, branch)
            return
        doubt = np.abs(found.popularity - BRANCH_ON)
        depot = int(np.where(branch.free, doubt, np.inf).argmin())
        rented, dropped = branch.split(depot)
        kept, flipped = (rented, dropped) if found.rented[depot] else (dropped, rented)
        self._add_branch(bound, kept)
        self._add_branch(max(bound, found.flipped[depot]), flipped)

    def _add_sets(self, at_least: float, sets: Iterable[DepotSet]) -> None:
        new = [one for one in dict.fromkeys(sets) if one not in self._seen]
        self._seen.update(new)
        with self.clock.timing("sets"):
            found = [
                one
                for batch in in_batches(new, len(self.network.demand))
                for one in screen(self.context, batch)
            ]
        for candidate in sorted(found, key=lambda one: one.bound):
            candidate.bound = max(candidate.bound, at_least)
            candidate.seek_plan(better_by=WORTH_A_PLAN)
            self.add(candidate)
