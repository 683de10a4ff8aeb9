"""The Pyomo model that technologies add themselves to.

    supply - use = demand                          for each carrier and modelled hour
    sum of heat capacity >= the year's peak hour of heat
    carbon - excess <= (1 - target) x reference x floor area
    minimise capital + maintenance + fuel + electricity - sales + penalty x excess

The model holds no data. Each parameter comes with a function that reads its value from a `Case`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from pyomo.core import Binary, Block, ConcreteModel, Constraint, Objective, Param, Reals, Var, quicksum

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.program import Use
from morphohub.energy.hub.settings import PlantSettings
from morphohub.geometry.arrays import Floats

ACCOUNTS = {"capital": 1, "maintenance": 1, "fuel": 1, "electricity": 1, "sales": -1}

# Pyomo has no types to offer for its variables, parameters and expressions.
Expr = Any
Reader = Callable[[Case], float | Floats]
# Could the technology pay? It is given what a unit of each of its variables would save in a year, at the
# prices of a solution without it and after its own costs.
Screen = Callable[[Case, dict[str, Floats]], bool]


class Hub:
    def __init__(self, hours: int, cycle_h: int) -> None:
        self.model = ConcreteModel("hub")
        self.hours = range(hours)
        self.cycle_h = cycle_h
        self.parameters: list[tuple[Expr, Reader]] = []
        self.uses: dict[str, Use] = {}
        self.screens: dict[str, Screen] = {}
        self.sizes: dict[str, Expr] = {}
        self.dispatch: dict[str, list[Expr]] = {}
        self.totals: dict[str, list[Expr]] = {name: [] for name in (*ACCOUNTS, "carbon_kg")}
        self.heat_capacity_kw: list[Expr] = []
        self.generation_kw: list[list[Expr]] = []
        self.intake_kw: dict[str, list[Expr]] = defaultdict(list)
        self._balances: dict[str, list[list[Expr]]] = defaultdict(list)
        self._block = self.model
        self.weight_h = self.hourly("weight_h", lambda case: case.timeline.hour_weights)
        self.demand_kw = {name: self._demand(name) for name in ("heating", "cooling", "electricity")}

    def add(self, name: str, build: Callable[["Hub"], None]) -> None:
        """Build a technology in a block of its own."""
        self._block = self._attach(name, Block())
        build(self)
        self._block = self.model

    def parameter(self, name: str, read: Callable[[Case], float]) -> Expr:
        parameter = self._attach(name, Param(mutable=True, within=Reals, initialize=1.0))
        self.parameters.append((parameter, read))
        return parameter

    def hourly(self, name: str, read: Callable[[Case], Floats]) -> Expr:
        parameter = self._attach(name, Param(self.hours, mutable=True, within=Reals, initialize=1.0))
        self.parameters.append((parameter, read))
        return parameter

    def variable(self, name: str, use: Use = Use.ALWAYS, *, most: Expr = None, within: Any = Reals) -> Expr:
        return self._attach(name, Var(bounds=(0, most), within=within), use)

    def flow(self, name: str) -> Expr:
        """A variable for each modelled hour that is not negative."""
        return self._attach(name, Var(self.hours, bounds=(0, None)))

    def switch(self, name: str) -> Expr:
        """A binary for each modelled hour."""
        return self._attach(name, Var(self.hours, within=Binary), Use.WHOLE)

    def require(self, name: str, relation: Expr, use: Use = Use.ALWAYS) -> None:
        self._attach(name, Constraint(expr=relation), use)

    def each_hour(self, name: str, rule: Callable[[int], Expr], use: Use = Use.ALWAYS) -> None:
        self._attach(name, Constraint(self.hours, rule=lambda _, hour: rule(hour)), use)

    def previous(self, hour: int) -> int:
        """The hour before, where the first of a cycle follows its last."""
        return hour - 1 if hour % self.cycle_h else hour + self.cycle_h - 1

    def supply(self, carrier: str, flow_kw: Callable[[int], Expr]) -> None:
        self._balances[carrier].append([flow_kw(hour) for hour in self.hours])

    def consume(self, carrier: str, flow_kw: Callable[[int], Expr]) -> None:
        self.intake_kw[carrier].append([flow_kw(hour) for hour in self.hours])
        self.supply(carrier, lambda hour: -flow_kw(hour))

    def report(self, name: str, value: Callable[[int], Expr]) -> None:
        self.dispatch[name] = [value(hour) for hour in self.hours]

    def accrue(self, total: str, per_h: Callable[[int], Expr]) -> None:
        """Add an hourly cost, or carbon, to its yearly total."""
        self.totals[total].extend(self.weight_h[hour] * per_h(hour) for hour in self.hours)

    def install(self, name: str, size: Expr, output_kw: Expr, plant: Callable[[Case], PlantSettings]) -> None:
        """Report a size, and pay for its capital and for the maintenance of its output."""
        capital = self.parameter("capital", lambda case: case.yearly_capital(plant(case)))
        maintenance = self.parameter("maintenance", lambda case: plant(case).maintenance)
        self.sizes[name] = size
        self.totals["capital"].append(capital * size)
        self.accrue("maintenance", lambda hour: maintenance * output_kw[hour])

    def burn_gas(self, gas_kw: Callable[[int], Expr]) -> None:
        price = self.parameter("gas_price", lambda case: case.settings.gas.price_per_kwh)
        carbon = self.parameter("gas_carbon", lambda case: case.settings.gas.carbon_kg_kwh)
        self.accrue("fuel", lambda hour: price * gas_kw(hour))
        self.accrue("carbon_kg", lambda hour: carbon * gas_kw(hour))

    def only_if(self, screen: Screen) -> None:
        """Keep this technology out of the problem until `screen` says that it could pay."""
        self.screens[self._block.local_name] = screen

    def close(self) -> None:
        """Add what ties the technologies together."""
        for carrier, flows in self._balances.items():
            self._balance(carrier, flows)
        peak_kw = self.parameter("peak_heat_kw", lambda case: float(case.year.heating_kw.max()))
        self.require("peak_heat", quicksum(self.heat_capacity_kw) >= peak_kw)
        limit_kg = self.parameter("carbon_limit_kg", lambda case: case.carbon_limit_kg)
        excess_kg = self.variable("excess_kg")
        penalty = self.parameter("penalty_per_kg", lambda case: case.penalty_per_kg)
        self.require("carbon", quicksum(self.totals["carbon_kg"]) - excess_kg <= limit_kg)
        cost = quicksum(sign * quicksum(self.totals[name]) for name, sign in ACCOUNTS.items())
        self._attach("cost", Objective(expr=cost + penalty * excess_kg))

    def _balance(self, carrier: str, flows: Iterable[list[Expr]]) -> None:
        demand_kw = self.demand_kw[carrier]
        self.each_hour(carrier, lambda hour: quicksum(flow[hour] for flow in flows) == demand_kw[hour])

    def _demand(self, carrier: str) -> Expr:
        demand_kw = self.hourly(f"{carrier}_kw", lambda case: case.demand_kw[carrier])
        self.report(f"{carrier}_kw", lambda hour: demand_kw[hour])
        return demand_kw

    def _attach(self, name: str, component: Any, use: Use = Use.ALWAYS) -> Any:
        self._block.add_component(name, component)
        self.uses[component.name] = use
        return component
