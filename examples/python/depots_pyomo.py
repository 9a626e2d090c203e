"""Writes the depot model of docs/tutorial.md to depots.lp, with Pyomo."""

import pyomo.environ as pyo  # type: ignore[import-untyped]

OPENING_COST = {"north": 900, "south": 600}
BASE_DEMAND = {"a": 40, "b": 60, "c": 50}
SHIPPING_COST = {"north": {"a": 2, "b": 4, "c": 7}, "south": {"a": 8, "b": 5, "c": 3}}
STOCK_COST, DEPOT_CAPACITY, SURGE, SURGE_BUDGET = 10, 150, 30, 1.5


def main() -> None:
    depots, towns = list(OPENING_COST), list(BASE_DEMAND)
    model = pyo.ConcreteModel()
    model.open = pyo.Var(depots, domain=pyo.Binary)
    model.stock = pyo.Var(depots, domain=pyo.NonNegativeReals)
    model.surge = pyo.Var(towns, bounds=(0, 1))  # uncertain
    model.ship = pyo.Var(depots, towns, domain=pyo.NonNegativeReals)  # recourse

    model.cost = pyo.Objective(
        expr=sum(OPENING_COST[d] * model.open[d] + STOCK_COST * model.stock[d] for d in depots)
        + sum(SHIPPING_COST[d][t] * model.ship[d, t] for d in depots for t in towns)
    )
    model.room = pyo.Constraint(depots, rule={d: model.stock[d] <= DEPOT_CAPACITY * model.open[d] for d in depots})
    model.supply = pyo.Constraint(depots, rule={d: sum(model.ship[d, :]) <= model.stock[d] for d in depots})
    model.demand = pyo.Constraint(
        towns, rule={t: sum(model.ship[:, t]) >= BASE_DEMAND[t] + SURGE * model.surge[t] for t in towns}
    )
    model.budget = pyo.Constraint(expr=sum(model.surge[:]) <= SURGE_BUDGET)

    # Without this option the columns are called x1, x2, ... and no pattern can tell the stages apart.
    model.write("depots.lp", io_options={"symbolic_solver_labels": True})


if __name__ == "__main__":
    main()
