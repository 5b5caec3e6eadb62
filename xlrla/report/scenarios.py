"""A normal round or an outage, as the person on duty needs it: depot by depot."""

from collections import defaultdict

import numpy as np

from xlrla import phrases
from xlrla.model.evaluation import Evaluation, Scenario, shortages
from xlrla.model.result import Result
from xlrla.model.steps import tidy
from xlrla.palette import BAD, MUTED, DepotStyle, depot_styles
from xlrla.report import variables
from xlrla.report.figures.diagram import draw_diagram
from xlrla.report.figures.flows import Flows
from xlrla.report.figures.network_map import can_be_mapped, draw_map

_NOT_RENTED = DepotStyle(MUTED, "circle")  # A plan that breaks the rules may ship from one.


class Scenarios:
    def __init__(self, result: Result, evaluation: Evaluation) -> None:
        self.result, self.problem, self.plan = result, result.problem, evaluation.plan
        depots, customers = self.problem.depots, self.problem.customers
        styles = depot_styles(result.rented)
        self.styles = [styles.get(depot, _NOT_RENTED) for depot in depots.ids]
        self.depots = [self._depot(i) for i in range(len(depots))]
        self.customers = list(map(variables.Customer, customers.ids, customers.names))
        self.draw = draw_map if can_be_mapped(self.problem, self.plan) else draw_diagram

    def describe(self, scenario: Scenario) -> variables.Scenario:
        plan, failed = self.plan, scenario.failed
        shipments = plan.normal if failed is None else plan.outages[failed]
        short = shortages(self.problem, shipments)
        flows = Flows(self.problem, plan, self.styles, scenario.depots_down, shipments, short)
        deliveries = self._deliveries(failed)
        dispatches = tuple(
            variables.Dispatch(
                depot=self.depots[i],
                amount=float(tidy(shipments[i].sum())),
                deliveries=tuple(deliveries[self.depots[i].id]),
                dropped=tuple(
                    self.customers[j]
                    for j in np.flatnonzero((plan.normal[i] > 0) & (shipments[i] == 0))
                ),
            )
            # Those that must act come first.
            for i in sorted(flows.working, key=lambda i: bool(flows.unchanged[i]))
        )
        return variables.Scenario(
            name=phrases.scenario_name(self.problem, scenario),
            failed=self._failed(scenario),
            shared=phrases.is_shared(self.problem, scenario),
            down=tuple(self.depots[i] for i in scenario.depots_down),
            probability=scenario.probability,
            transport_risk=scenario.transport_risk,
            transport_cost=scenario.transport_cost,
            shortage=scenario.shortage,
            penalty=scenario.penalty,
            shortage_risk=scenario.shortage_risk,
            moved=int(flows.moved.any(axis=0).sum()),
            moved_from_working=scenario.moved_from_working,
            cut=int(np.count_nonzero(short)),
            dispatches=dispatches,
            unserved=tuple(one for one in deliveries[""] if one.shortage),
            figure=self.draw(flows),
        )

    def _failed(self, scenario: Scenario) -> variables.Depot | None:
        """A shared outage poses as one depot, so that a template for single outages shows it."""
        down = [self.depots[i] for i in scenario.depots_down]
        if not phrases.is_shared(self.problem, scenario):
            return down[0] if down else None
        return variables.Depot(
            id=phrases.outage_id(self.problem, scenario),
            name=phrases.depot_list(self.problem, scenario.depots_down),
            site="",
            colour=BAD,
            marker="diamond",
            stock=float(tidy(sum(depot.stock for depot in down))),
            reserve=float(tidy(sum(depot.reserve for depot in down))),
            capacity=sum(depot.capacity for depot in down),
            customers=int(self.plan.normal[list(scenario.depots_down)].any(axis=0).sum()),
            rental_cost=sum(depot.rental_cost for depot in down),
            inventory_risk=sum(depot.inventory_risk for depot in down),
        )

    def _depot(self, i: int) -> variables.Depot:
        depots, stock, load = self.problem.depots, self.plan.stock[i], self.plan.normal[i]
        return variables.Depot(
            id=depots.ids[i],
            name=depots.names[i],
            site=depots.option_of[i],
            colour=self.styles[i].colour,
            marker=self.styles[i].marker,
            stock=float(stock),
            reserve=float(tidy(max(stock - load.sum(), 0))),
            capacity=float(depots.capacity[i]),
            customers=int(np.count_nonzero(load)),
            rental_cost=float(depots.rental_cost[i]),
            inventory_risk=float(depots.inventory_risk[i] * stock),
        )

    def _deliveries(self, failed: int | None) -> dict[str, list[variables.Delivery]]:
        """By depot, from the same tables as the sheets. "" has the customers who get nothing."""
        if failed is None:
            rows = self.result.allocation
            rows = rows.assign(normal_depot=rows["depot"], moved=False, shortage=0.0)
        else:
            rows = self.result.contingency
            rows = rows[rows["failed_depot"] == self.problem.outages.ids[failed]]
        depot_index = {depot.id: i for i, depot in enumerate(self.depots)}
        customer_index = {customer.id: j for j, customer in enumerate(self.customers)}
        columns = rows[["customer", "depot", "amount", "normal_depot", "moved", "shortage"]]
        by_depot, distances = defaultdict(list), self.problem.lanes.distance
        for customer, depot, amount, normal_depot, moved, short in columns.to_numpy(object):
            j, usual, distance = customer_index[customer], 0.0, None
            if depot:
                usual = float(self.plan.normal[depot_index[depot], j])
                if distances is not None and np.isfinite(distances[depot_index[depot], j]):
                    distance = float(distances[depot_index[depot], j])
            by_depot[depot].append(
                variables.Delivery(
                    customer=self.customers[j],
                    amount=amount,
                    usual_amount=usual,
                    usual_depot=str(normal_depot),
                    moved=moved,
                    shortage=short,
                    changed=amount != usual or short > 0,
                    distance=distance,
                )
            )
        return by_depot
