"""The tutorial, with gurobipy. Nothing is solved by Gurobi."""

from typing import Any

import adaro
import gurobipy as gp

OPENING_COST = {"north": 900, "south": 600}
BASE_DEMAND = {"a": 40, "b": 60, "c": 50}
SHIPPING_COST = {"north": {"a": 2, "b": 4, "c": 7}, "south": {"a": 8, "b": 5, "c": 3}}
STOCK_COST, DEPOT_CAPACITY, SURGE, SURGE_BUDGET = 10, 150, 30, 1.5


def build() -> tuple[Any, ...]:
    depots, towns = list(OPENING_COST), list(BASE_DEMAND)
    model = gp.Model("depots")
    is_open = model.addVars(depots, vtype=gp.GRB.BINARY, name="open")
    stock = model.addVars(depots, name="stock")
    surge = model.addVars(towns, ub=1, name="surge")  # uncertain
    ship = model.addVars(depots, towns, name="ship")  # recourse

    model.setObjective(
        gp.quicksum(OPENING_COST[d] * is_open[d] + STOCK_COST * stock[d] for d in depots)
        + gp.quicksum(SHIPPING_COST[d][t] * ship[d, t] for d in depots for t in towns)
    )
    model.addConstrs((stock[d] <= DEPOT_CAPACITY * is_open[d] for d in depots), name="room")
    model.addConstrs((ship.sum(d, "*") <= stock[d] for d in depots), name="supply")
    model.addConstrs((ship.sum("*", t) >= BASE_DEMAND[t] + SURGE * surge[t] for t in towns), name="demand")
    budget = model.addConstr(surge.sum() <= SURGE_BUDGET, name="budget")
    return model, is_open, stock, surge, ship, budget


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
