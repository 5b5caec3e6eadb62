"""Equations (1) to (14) as the paper prints them, in one SCIP model: the reference and baseline."""

import math
from itertools import product

import numpy as np
from pyscipopt import Expr, Model, quicksum

from xlrla.model.evaluation import Evaluation, evaluate_plan
from xlrla.model.plan import Plan
from xlrla.model.problem import Problem
from xlrla.model.steps import tidy
from xlrla.solver import scip
from xlrla.solver.answer import Answer
from xlrla.solver.clock import Clock
from xlrla.solver.instance import Measure, Network

NORMAL = -1


class PrintedModel:
    """i is a depot, j a customer, and s a scenario: the normal round or the outage of depot s."""

    def __init__(self, network: Network, clock: Clock) -> None:
        self.network, self.clock = network, clock
        self.model = model = scip.new_model(network)
        self.depots, self.customers = range(len(network.room)), range(len(network.demand))
        self.scenarios = [NORMAL, *self.depots]
        # (14)
        self.rented = [
            model.addVar(vtype="B", lb=int(network.must[i]), ub=int(network.allowed[i]))
            for i in self.depots
        ]
        self.stock = [model.addVar(vtype="I") for _ in self.depots]
        self.supplies, self.amount = {}, {}
        for s, i in product(self.scenarios, self.depots):
            self._keep_time()
            for j in self.customers:
                self.supplies[s, i, j] = model.addVar(vtype="B", ub=int(network.is_open[i, j]))
                self.amount[s, i, j] = model.addVar(vtype="I")
        self._add_stock_rules()
        for s in self.scenarios:
            self._add_scenario_rules(s)
        self._add_shipping_rule()
        self.risk = self._total(network.risk)  # (1)
        self.cost = self._total(network.cost)  # The left side of (2).

    def _add_stock_rules(self) -> None:
        network, add = self.network, self.model.addCons
        held = quicksum(self.stock)
        add(held >= network.total if network.reserve else held == network.total)  # (3)
        for i in self.depots:
            add(self.stock[i] <= network.room[i] * self.rented[i])  # (4)
        if network.fewest > 1 or network.most < len(self.depots):
            add(quicksum(self.rented) >= network.fewest)
            add(quicksum(self.rented) <= network.most)
        if network.expected:
            add(quicksum(network.probability[i] * self.rented[i] for i in self.depots) <= 1)

    def _add_scenario_rules(self, s: int) -> None:
        network, add = self.network, self.model.addCons
        for j in self.customers:
            self._keep_time()
            if network.single:
                add(quicksum(self.supplies[s, i, j] for i in self.depots) <= 1)  # (5)
            for i in self.depots:
                add(self.amount[s, i, j] <= network.room[i] * self.supplies[s, i, j])  # (7)
            received = quicksum(self.amount[s, i, j] for i in self.depots)
            if s == NORMAL:
                add(received == network.demand[j])  # (9)
            else:
                add(received >= network.minimum[j] * self.rented[s])  # (10)
                add(received <= network.demand[j] * self.rented[s])  # (11)
        if s != NORMAL:
            lanes = list(product(self.depots, self.customers))
            most = len(self.customers) if network.single else len(lanes)
            add(quicksum(self.supplies[s, i, j] for i, j in lanes) <= most * self.rented[s])  # (6)
            add(self._shipped(s, [s]) == 0)  # (8)
        for i in self.depots:
            add(self._shipped(s, [i]) <= self.stock[i])  # (12)

    def _add_shipping_rule(self) -> None:
        network, add = self.network, self.model.addCons
        if not network.reserve:
            shipped = quicksum(self._shipped(s, self.depots) for s in self.scenarios)
            add(shipped == network.total * quicksum(self.rented))  # (13)
            return
        # Instead of (13): the survivors ship all that is wanted, or else all that they hold.
        for s in self.depots:
            covered, shipped = self.model.addVar(vtype="B"), self._shipped(s, self.depots)
            surviving = quicksum(self.stock[i] for i in self.depots if i != s)
            add(shipped >= network.total * covered)
            add(shipped >= surviving - network.room.sum() * (covered + 1 - self.rented[s]))

    def _shipped(self, s: int, depots: range | list[int]) -> Expr:
        return quicksum(self.amount[s, i, j] for i in depots for j in self.customers)

    def _total(self, measure: Measure) -> Expr:
        network, probability = self.network, self.network.probability

        def transport(s: int) -> Expr:
            self._keep_time()
            lanes = product(self.depots, self.customers)
            return quicksum(measure.lane[i, j] * self.amount[s, i, j] for i, j in lanes)

        def penalty(s: int) -> Expr:
            return quicksum(
                measure.shortage[j] * network.demand[j] * self.rented[s]
                - measure.shortage[j] * quicksum(self.amount[s, i, j] for i in self.depots)
                for j in self.customers
            )

        total = quicksum(
            measure.rental[i] * self.rented[i] + measure.stock[i] * self.stock[i]
            for i in self.depots
        )
        total += quicksum(probability[s] * (transport(s) + penalty(s)) for s in self.depots)
        if not network.expected:
            return total + (1 - probability.sum()) * transport(NORMAL)
        # A normal round counts in full, but for the share that each rented depot's outage takes.
        most = measure.lane.max(axis=0) @ network.demand
        for s in self.depots:
            displaced = self.model.addVar()
            self.model.addCons(displaced <= transport(NORMAL))
            self.model.addCons(displaced <= most * self.rented[s])
            total -= probability[s] * displaced
        return total + transport(NORMAL)

    def _keep_time(self) -> None:
        if self.clock.expired():
            raise TimeoutError

    def aim(self, objective: Measure, budget: float | None) -> None:
        self.model.setObjective(getattr(self, objective.name))
        if budget is not None:
            self.model.addCons(self.cost <= budget * self.network.cost.scale)  # (2)

    def plan(self) -> Plan:
        network, model = self.network, self.model
        s, i, j = np.array(list(self.amount)).T
        amounts = np.zeros((len(self.scenarios), *network.problem.lanes.cost.shape))
        amounts[s, i, network.served[j]] = scip.values(model, self.amount.values()).round()
        amounts = tidy(amounts * network.step)
        rented = scip.values(model, self.rented) > 0.5
        stock = tidy(scip.values(model, self.stock).round() * network.step)
        outages = {failed: amounts[failed] for failed in np.flatnonzero(rented).tolist()}
        return Plan(rented, stock, amounts[NORMAL], outages)


class PrintedSolver:
    """Answers a job with the printed model and SCIP's default settings. It breaks no ties."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.network, self.clock, self.gap = Network(problem), clock, problem.settings.gap
        self._cheapest: Evaluation | None = None

    def least_cost(self, seconds: float = math.inf) -> Answer:
        with self.clock.within(seconds):
            answer = self._solve(self.network.cost, None)
        if answer.best is None and not answer.proven:
            answer = self._solve(self.network.cost, None)
        self._cheapest = answer.best
        return answer

    def affordable(self, budget: float) -> Answer:
        answer = self.least_cost()
        if answer.best and answer.bound <= budget < answer.best.cost:
            self.gap = 0.0
            return self.least_cost()
        return answer

    def cheapest_plan(self) -> Answer:
        return self.least_cost()

    def least_risk(self, budget: float | None) -> Answer:
        answer = self._solve(self.network.risk, budget)
        return answer if answer.best else Answer(self._cheapest, answer.bound, proven=False)

    def optimize(self, model: Model, strict: bool) -> tuple[bool, float, bool]:
        """Whether the model now has a solution, its bound, and whether that is a proof."""
        model.setParam("limits/gap", self.gap)
        if strict:
            model.setParam("numerics/feastol", scip.FINEST_TOLERANCE)
        with self.clock.timing("scip"):
            if not scip.optimize(model, self.clock):
                return False, 0.0, False
        proven = model.getStatus() in ("optimal", "gaplimit", "infeasible")
        return model.getNSols() > 0, model.getDualbound(), proven

    def _solve(self, objective: Measure, budget: float | None, strict: bool = False) -> Answer:
        try:
            with self.clock.timing("build"):
                printed = PrintedModel(self.network, self.clock)
                printed.aim(objective, budget)
        except TimeoutError:
            return Answer(None, 0.0, proven=False)
        found, bound, proven = self.optimize(printed.model, strict)
        bound = max(bound / objective.scale, 0.0)
        if not found:
            return Answer(None, bound, proven)
        evaluation = evaluate_plan(self.network.problem, printed.plan(), budget)
        if evaluation.breaches:
            # SCIP's tolerance let the plan overspend a little.
            return Answer(None, bound, False) if strict else self._solve(objective, budget, True)
        return Answer(evaluation, min(bound, getattr(evaluation, objective.name)), proven)
