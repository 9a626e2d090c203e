"""The tutorial, with PuLP."""

from typing import Any

import adaro
import pulp

OPENING_COST = {"north": 900, "south": 600}
BASE_DEMAND = {"a": 40, "b": 60, "c": 50}
SHIPPING_COST = {"north": {"a": 2, "b": 4, "c": 7}, "south": {"a": 8, "b": 5, "c": 3}}
STOCK_COST, DEPOT_CAPACITY, SURGE, SURGE_BUDGET = 10, 150, 30, 1.5


def build() -> tuple[Any, ...]:
    depots, towns = list(OPENING_COST), list(BASE_DEMAND)
    model = pulp.LpProblem("depots", pulp.LpMinimize)
    is_open = {d: model.add_variable(f"open_{d}", cat=pulp.LpBinary) for d in depots}
    stock = {d: model.add_variable(f"stock_{d}", 0) for d in depots}
    surge = {t: model.add_variable(f"surge_{t}", 0, 1) for t in towns}  # uncertain
    ship = {(d, t): model.add_variable(f"ship_{d}_{t}", 0) for d in depots for t in towns}  # recourse

    setup = pulp.lpSum(OPENING_COST[d] * is_open[d] + STOCK_COST * stock[d] for d in depots)
    model += setup + pulp.lpSum(SHIPPING_COST[d][t] * ship[d, t] for d, t in ship)
    for d in depots:
        model += stock[d] <= DEPOT_CAPACITY * is_open[d], f"room_{d}"
        model += pulp.lpSum(ship[d, t] for t in towns) <= stock[d], f"supply_{d}"
    for t in towns:
        model += pulp.lpSum(ship[d, t] for d in depots) >= BASE_DEMAND[t] + SURGE * surge[t], f"demand_{t}"
    budget = pulp.lpSum(surge.values()) <= SURGE_BUDGET
    model += budget, "budget"
    return model, is_open, stock, surge, ship, budget


def main() -> None:
    model, is_open, stock, surge, ship, budget = build()
    problem = adaro.Problem(model, recourse=[ship], uncertain=[surge])
    result = adaro.solve(problem)
    print(result)
    print("\nOpen:", result.value(is_open), "Stock:", result.value(stock))

    lean = {"open_north": 1, "open_south": 0, "stock_north": 150, "stock_south": 0}
    print("One full depot is", adaro.check(problem, lean).status)

    today = {"surge_a": 1, "surge_b": 0, "surge_c": 0.2}
    print("Today, ship:", adaro.respond(problem, result, today).value(ship))

    print(adaro.sweep(problem, budget, [0, 1, 2, 3]))


if __name__ == "__main__":
    main()
