"""Writes the depot model of docs/tutorial.md to depots.lp, with gurobipy. Nothing is solved by Gurobi."""

import gurobipy as gp

OPENING_COST = {"north": 900, "south": 600}
BASE_DEMAND = {"a": 40, "b": 60, "c": 50}
SHIPPING_COST = {"north": {"a": 2, "b": 4, "c": 7}, "south": {"a": 8, "b": 5, "c": 3}}
STOCK_COST, DEPOT_CAPACITY, SURGE, SURGE_BUDGET = 10, 150, 30, 1.5


def main() -> None:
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
    model.addConstr(surge.sum() <= SURGE_BUDGET, name="budget")

    model.write("depots.lp")


if __name__ == "__main__":
    main()
