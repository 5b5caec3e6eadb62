"""Branch and bound over depot sets. Whatever has the lowest bound is worked on next."""

import heapq
import math
from collections.abc import Collection, Iterable
from contextlib import nullcontext
from itertools import count

import numpy as np

from xlrla.solver import scip
from xlrla.solver.bounds.node import NodeBound, NodeBounder
from xlrla.solver.cores import without_blas_threads
from xlrla.solver.instance import DepotSet, depots_of
from xlrla.solver.search.first_plan import find_first_plan
from xlrla.solver.search.incumbent import Context
from xlrla.solver.search.location_mip import LocationMip, is_location_problem
from xlrla.solver.search.node import Node, roots
from xlrla.solver.search.screening import in_batches, screen
from xlrla.solver.subproblem.stages import Candidate

Queue = list[tuple[float, int, Node | Candidate]]

LISTING_WORK = 100_000  # Below this, bounding each set beats bounding their node.
EITHER_WAY = 0.05  # How often a depot is taken to be rented, and not, besides what is seen.
FIRST_ROOTS = 6  # They lead to a good plan, with which the other roots need fewer rounds.
PROBE_FIRST, PROBE_EVERY = 100, 8  # Which nodes have their likeliest set tried.
PROBED_LANES = 120_000  # In the likeliest sets of one batch of nodes.
WORTH_A_PLAN = 0.002  # A set that may beat the best plan by this share is tried out of turn.
# Out of turn, untried sets get this share of the nodes' work, and hard sets of all the other work.
SHARE_OF_PLANS, SHARE_OF_HARD = 0.7, 0.3
LANES_FOR_BLAS_THREADS = 2_000  # With fewer it starts none, and is not worth looking for.
WORK_BEFORE_MIP = 0.3  # Most location problems are over by then.


class Search:
    def __init__(
        self,
        context: Context,
        bounder: NodeBounder | None = None,
        excluded: Collection[DepotSet] = (),
    ) -> None:
        self.context, self.incumbent, self.clock = context, context.incumbent, context.clock
        self.network, self.goal = self.incumbent.network, self.incumbent.goal
        self.options = context.options
        self.known_bound = 0.0  # From outside the search.
        self._bounder = bounder or NodeBounder(self.network)
        self._excluded, self._seen = excluded, set(excluded)
        # The nodes, the sets that have had no plan sought yet, and the sets that have. They take
        # turns by the work that each has had, so that no hard set holds up the search for a better.
        self._queue: Queue = []
        self._untried: Queue = []
        self._hard: Queue = []
        self._lead_of_untried = self._lead_of_hard = 0.0
        self._tickets = count()
        self._explored = 0
        self._unsettled = math.inf  # The least bound of the sets that SCIP could not rule out.
        self._wants_mip = False

    @property
    def bound(self) -> float:
        """No plan scores below this."""
        own = min(self._waiting, self._unsettled, self.incumbent.passed_over)
        return min(max(own, self.known_bound), self.incumbent.value)

    @property
    def proven(self) -> bool:
        cutoff = self.incumbent.cutoff
        near_enough = self.incumbent.best and self._unsettled >= cutoff * (1 - scip.TOLERANCE)
        return self.bound >= cutoff or bool(near_enough and self._waiting >= cutoff)

    @property
    def ended(self) -> bool:
        """Whether there is nothing left to try."""
        return max(self._waiting, self.known_bound) >= self.incumbent.cutoff

    @property
    def _queues(self) -> tuple[Queue, ...]:
        return self._queue, self._untried, self._hard

    @property
    def _waiting(self) -> float:
        return min((one[0][0] for one in self._queues if one), default=math.inf)

    def start(self, hints: Iterable[DepotSet] = ()) -> None:
        """Open every depot set, and try the hinted and the most promising."""
        network, may_help = self.network, self.options.location_mip and not self._excluded
        self._wants_mip = may_help and is_location_problem(network)
        if network.stranded.any():
            return
        for root in roots(network):
            self._add_node(0.0, root)
        self._note_progress()
        if self.ended or not self.options.first_plans:
            return
        self._add_sets(self.bound, hints)
        if self.incumbent.best is None:
            find_first_plan(self.context, self._excluded)
            self._note_progress()

    def add(self, candidate: Candidate) -> None:
        self._push(candidate.bound, candidate)

    def give_up(self) -> None:
        """For when it is known that there is no plan."""
        for queue in self._queues:
            queue.clear()

    def run(self, enough: float = -math.inf, work: float = math.inf) -> None:
        """Go on until the search has ended, or a plan scores `enough`, or time or work is up."""
        large = self.network.is_open.size >= LANES_FOR_BLAS_THREADS
        with without_blas_threads() if large else nullcontext():
            self._run(enough, self.clock.work + work)

    def _run(self, enough: float, until: float) -> None:
        incumbent, clock = self.incumbent, self.clock
        mip, start_of_mip = None, clock.work + WORK_BEFORE_MIP if self._wants_mip else math.inf
        try:
            while not self.ended and clock.work < until and not clock.expired():
                self._note_progress()
                if incumbent.best and incumbent.value <= enough:
                    return
                if incumbent.best and clock.work >= start_of_mip:
                    self.context.fired["location_mip"] += 1
                    mip, start_of_mip = LocationMip(self.context), math.inf
                if mip and clock.work >= mip.due:
                    self._exchange(mip)
                else:
                    self._take_next()
            if mip and mip.due < math.inf and clock.expired():
                self._exchange(mip)
        finally:
            if mip:
                mip.stop()

    def _exchange(self, mip: LocationMip) -> None:
        self.known_bound = max(self.known_bound, mip.exchange())
        if self.incumbent.best:
            self._add_sets(self.bound, [depots_of(self.incumbent.best.plan)])

    def _take_next(self) -> None:
        clock = self.clock
        queue, before = self._next_queue(), clock.work
        item = queue[0][2]
        if isinstance(item, Node):
            self._explore()
        else:
            heapq.heappop(queue)
            self._advance(item)
        spent = clock.work - before + 2e-4
        clock.spend(2e-4)
        if queue is self._untried:
            self._lead_of_untried += spent
        elif queue is self._queue and self._untried:
            self._lead_of_untried = max(self._lead_of_untried - spent * SHARE_OF_PLANS, -spent)
        if self._hard:
            self._lead_of_hard += spent * (1 if queue is self._hard else -SHARE_OF_HARD)

    def _note_progress(self) -> None:
        self.clock.note(self.incumbent.value if self.incumbent.best else None, self.bound)

    def _next_queue(self) -> Queue:
        cutoff = self.incumbent.cutoff
        node, untried, hard = (one[0][0] if one else math.inf for one in self._queues)
        if min(node, untried) >= cutoff:
            return self._hard
        # A better plan from another set would shrink a hard one's work, or spare it.
        worth_a_plan = min(self.incumbent.value * (1 - WORTH_A_PLAN), cutoff)
        if hard < min(untried, worth_a_plan):
            first = self._hard[0][2]
            if isinstance(first, Candidate) and self._lead_of_hard + first.next_work <= 0:
                return self._hard
        if untried <= node or (untried < worth_a_plan and self._lead_of_untried <= 0):
            return self._untried
        return self._queue

    def _push(self, bound: float, item: Node | Candidate) -> None:
        if not self.incumbent.rules_out(bound):
            queue = self._queue
            if isinstance(item, Candidate):
                queue = self._hard if item.can_wait else self._untried
            heapq.heappush(queue, (bound, next(self._tickets), item))

    def _advance(self, candidate: Candidate) -> None:
        parts = candidate.advance()
        for part in parts:
            self.add(part)
        if not parts and not self.incumbent.rules_out(candidate.bound):
            self._unsettled = min(self._unsettled, candidate.bound)

    def _add_node(self, bound: float, node: Node) -> None:
        if self.network.problem.depots.options:
            node = node.with_one_option(self.network)
        if self.options.capacity:
            node = node.without_small_depots(self.network)
        if not node.size:
            return
        if node.prices is None and self.options.node_bounds:
            goal, quick = self.goal, self._bounder.quick
            if goal.limited and quick(goal.limited, node) > goal.allowance:
                return
            bound = max(bound, quick(goal.objective, node))
        self._push(bound, node)

    def _explore(self) -> None:
        """Bound the next nodes together, which numpy does far faster than one by one."""
        lowest = self._queue[0][0]
        prices = []
        large: list[tuple[float, Node]] = []
        sets: list[DepotSet] = []
        for bound, node in self._next_nodes():
            work = node.size * node.count**2 * len(self.network.demand)
            if node.size == 1 or (self.options.listing and work <= LISTING_WORK):
                self.context.fired["listing"] += node.size > 1
                sets += node.sets()
                prices += [float(node.prices.limit)] if node.prices else []
            elif self.options.node_bounds:
                large.append((bound, node))
            else:
                for half in node.split(int(node.free.argmax())):
                    self._add_node(bound, half)
        with self.clock.timing("nodes"):
            nodes = [one for _, one in large]
            found = self._bounder.bound(self.goal, nodes, self.incumbent.cutoff, self.clock)
        probed = []
        for (inherited, _), one in zip(large, found, strict=True):
            self._explored += 1
            if self.incumbent.rules_out(bound := max(inherited, one.bound)):
                self.context.fired["node_bounds"] += 1
                continue
            self._divide(bound, one)
            if self._explored < PROBE_FIRST or self._explored % PROBE_EVERY == 0:
                probed.append(one)
        lanes = 0
        for one in sorted(probed, key=lambda one: one.bound):
            if lanes < PROBED_LANES:
                sets.append(one.likeliest_set)
                prices.append(one.limit_price)
            lanes += one.node.count**2 * len(self.network.demand)
        self._add_sets(lowest, sets, float(np.median(prices or [0])))

    def _next_nodes(self) -> list[tuple[float, Node]]:
        nodes: list[tuple[float, Node]] = []
        while self._queue and len(nodes) < self._bounder.batch:
            bound, _, item = self._queue[0]
            if bound >= self.incumbent.cutoff or not isinstance(item, Node):
                break
            if len(nodes) >= FIRST_ROOTS and not self._explored:
                break
            heapq.heappop(self._queue)
            nodes.append((bound, item))
        return nodes

    def _divide(self, bound: float, found: NodeBound) -> None:
        node = found.node
        settled = node.free & (found.flipped >= self.incumbent.cutoff)
        if self.options.fixing and settled.any():
            self.context.fired["fixing"] += 1
            self.incumbent.rules_out(found.flipped[settled].min())
            node = node.settle(settled & found.rented, settled & ~found.rented)
        if node.size <= 1:
            self._add_node(bound, node)
            return
        # A large depot that the bound rents often, but not always, moves both halves the most.
        often, seldom = found.frequency + EITHER_WAY, 1 - found.frequency + EITHER_WAY
        depot = int(np.where(node.free, (often * self.network.capacity) ** 2 * seldom, -1).argmax())
        rented, dropped = node.split(depot)
        kept, flipped = (rented, dropped) if found.rented[depot] else (dropped, rented)
        self._add_node(bound, kept)
        self._add_node(max(bound, found.flipped[depot]), flipped)

    def _add_sets(
        self, at_least: float, sets: Iterable[DepotSet], limit_price: float = 0.0
    ) -> None:
        new = [one for one in dict.fromkeys(sets) if one not in self._seen]
        self._seen.update(new)
        with self.clock.timing("sets"):
            found = [
                one
                for batch in in_batches(new, len(self.network.demand))
                for one in screen(self.context, batch, limit_price)
            ]
        for candidate in found:
            candidate.bound = max(candidate.bound, at_least)
            self.add(candidate)
