"""The tutorial, with Pyomo."""

from typing import Any

import adaro
import pyomo.environ as pyo

OPENING_COST = {"north": 900, "south": 600}
BASE_DEMAND = {"a": 40, "b": 60, "c": 50}
SHIPPING_COST = {"north": {"a": 2, "b": 4, "c": 7}, "south": {"a": 8, "b": 5, "c": 3}}
STOCK_COST, DEPOT_CAPACITY, SURGE, SURGE_BUDGET = 10, 150, 30, 1.5


def build() -> tuple[Any, ...]:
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
    return model, model.open, model.stock, model.surge, model.ship, model.budget


def main() -> None:
    model, is_open, stock, surge, ship, budget = build()
    problem = adaro.Problem(model, recourse=[ship], uncertain=[surge])
    result = adaro.solve(problem)
    print(result)
    print("\nOpen:", result.value(is_open), "Stock:", result.value(stock))

    lean = {"open[north]": 1, "open[south]": 0, "stock[north]": 150, "stock[south]": 0}
    print("One full depot is", adaro.check(problem, lean).status)

    today = {"surge[a]": 1, "surge[b]": 0, "surge[c]": 0.2}
    print("Today, ship:", adaro.respond(problem, result, today).value(ship))

    print(adaro.sweep(problem, budget, [0, 1, 2, 3]))


if __name__ == "__main__":
    main()
