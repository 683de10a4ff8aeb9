"""The second half of every evaluation, from the demand to the result, whatever the demand came from."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from morphohub.common.arrays import Floats
from morphohub.common.cache import Cache, computed_once, key_of
from morphohub.common.progress import Clock
from morphohub.design.evaluation.fields import result_fields
from morphohub.design.evaluation.fields.library_fields import library_fields, sources_of
from morphohub.design.evaluation.fields.prices_in_use import price_warnings
from morphohub.design.evaluation.fields.whole_life_fields import (
    Fabric,
    hub_carbon_price,
    whole_life_keys,
    whole_life_result,
    whole_life_warnings,
)
from morphohub.design.evaluation.hub_input import Loads
from morphohub.design.inputs.site_data import SiteData
from morphohub.design.results.document import Result
from morphohub.design.results.whole_life import WholeLifeResult
from morphohub.design.study.study import Study, check_exchange_rate, check_has_country
from morphohub.design.study.unused_keys import idle_plant_warnings, preset_warnings
from morphohub.energy.hub import HubInput, HubSettings, Supply, solve_hub
from morphohub.energy.hub.ledger import Ledger
from morphohub.energy.hub.solve import solve_baseline
from morphohub.energy.lifecycle.settings import WholeLifeSettings

_supplies: Cache[Supply] = Cache("hub", 8)


class HubStages(ABC):
    """The stages that size the energy system. A subclass is a source of demand, and describes its site."""

    def __init__(self, study: Study, site_data: SiteData, clock: Clock, reuse: bool) -> None:
        self.study = study.under(site_data.years[0])
        self._site_data, self._clock, self._reuse = site_data, clock, reuse

    @computed_once
    def loads(self) -> Loads:
        check_has_country(self.study, self._site_data.years[0])
        check_exchange_rate(self.study)
        return self._loads().scaled_to_peak(self.study)

    @computed_once
    def hub_input(self) -> HubInput:
        inputs, price = self.loads.hub_input, hub_carbon_price(self.study)
        return replace(inputs, carbon_price=price) if price else inputs

    @computed_once
    def fabric(self) -> Fabric:
        settings = self.study.whole_life_in_use
        return self._fabric(settings) if settings else Fabric()

    @computed_once
    def supply(self) -> Supply:
        inputs, settings, prove = self.hub_input, self.study.hub, self._proves_optimum()
        others = inputs.year_weights, self.study.demand.peak_kw, inputs.carbon_price
        with self._clock.stage("hub", "Sizing the energy system"):
            return _supplies.get(
                key_of(self._loads_key(), settings, self._site_data.key, *others),
                lambda: solve_hub(inputs, settings, prove=prove, progress=self._clock.progress),
                self._reuse,
            )

    @computed_once
    def baseline(self) -> Ledger:
        """The ledger of a gas boiler, a chiller and the grid over every hour. No system is sized for it."""
        return solve_baseline(self.hub_input, self.study.hub)

    def _planned_demand_kwh(self) -> dict[str, float]:
        """Give each end use as the hub sees it: weighted over the years, and with the robust margin."""
        years_kw = [self._end_uses_kw(number) for number in range(len(self._site_data.years))]
        return {
            name: self.study.hub.robust.demand_factor * self.hub_input.yearly([kw[name] for kw in years_kw])
            for name in years_kw[0]
        }

    def _whole_life(self, system: Ledger, baseline: Ledger) -> WholeLifeResult | None:
        if not self.study.whole_life_in_use:
            return None
        return whole_life_result(self.study, self.fabric, system, baseline, self.hub_input.floor_area_m2)

    def _sized_result(self, fields: dict[str, Any], key_warnings: tuple[str, ...] = ()) -> Result:
        """Make the result of the sized system, with the `fields` that only this source of demand has."""
        inputs, supply, years = self.hub_input, self.supply, self._site_data.years
        assert supply.ledger and supply.baseline
        life = self._whole_life(supply.ledger, supply.baseline)
        key_warnings += tuple(whole_life_warnings(self.study, supply.ledger))
        of_supply = result_fields.supply_fields(self.study, inputs, supply, self._planned_demand_kwh(), life)
        fields = self._demand_fields() | of_supply | fields
        if years[1:]:
            demands_kw = [self._end_uses_kw(number) for number in range(len(years))]
            fields["years"] = result_fields.year_results(years, demands_kw, inputs, supply)
        warnings = *self._demand_warnings(), *idle_plant_warnings(self.study), *key_warnings, *supply.warnings
        return self._result(supply, fields, (*warnings, *_demand_charge_warnings(self.study.hub)))

    def _result(self, supply: Supply | None, fields: dict[str, Any], warnings: tuple[str, ...]) -> Result:
        result = Result(
            currency=self.study.economics.currency,
            **self._site_fields(supply, with_demand="demand_kwh" in fields),
            **fields,
            warnings=[*self.site_warnings(), *warnings],
            timings_s=self._clock.timings_s(),
        )
        of_prices = price_warnings(self.study, result, supply, self._site_data.tariff)
        of_prices += self._site_data.tariff_warnings if result.cost else ()
        of_preset = preset_warnings(self.study) if result.cost else []
        return result.model_copy(update={"warnings": [*result.warnings, *of_prices, *of_preset]})

    def _demand_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = result_fields.demand_fields(self._end_uses_kw(0))
        fields["engine"] = self._engine()
        fields |= library_fields(self.study, self._uses(), self._site_data.tariff, self._envelope_keys())
        if of_life := sources_of(self.study, whole_life_keys(self.study, self.fabric)):
            fields["sources"] = [*fields.get("sources", ()), *of_life]
        return fields

    def _fabric(self, settings: WholeLifeSettings) -> Fabric:
        """Price the structure and the envelope, if this source of demand has any."""
        return Fabric()

    def _uses(self) -> Collection[str]:
        """Name the uses that the demand was made from."""
        return ()

    def _envelope_keys(self) -> Collection[str]:
        """Name the keys of the envelopes that the demand was made from."""
        return ()

    def _demand_warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(warning for demand in self.loads.demands for warning in demand.warnings))

    @abstractmethod
    def _loads(self) -> Loads:
        """Give the demand of each year and the hub's input, before `demand.peak_kw` scales them."""

    @abstractmethod
    def _loads_key(self) -> str:
        """Give a key that changes with the demand and the sun."""

    @abstractmethod
    def _end_uses_kw(self, year: int) -> dict[str, Floats]:
        """Give one year's hourly demand, divided as far as this source can."""

    @abstractmethod
    def _engine(self) -> str | None:
        """Name what gave the demand, for the result."""

    @abstractmethod
    def _proves_optimum(self) -> bool:
        """Tell whether the hub is solved to its gap, or only rounded."""

    @abstractmethod
    def _site_fields(self, supply: Supply | None, with_demand: bool) -> dict[str, Any]:
        """Give the fields of the result that describe the floor area, the surfaces and the weather."""

    @abstractmethod
    def site_warnings(self) -> list[str]:
        """Give the warnings about the input files."""


def _demand_charge_warnings(hub: HubSettings) -> list[str]:
    grid = hub.grid
    if (
        hub.time == "mean_days"
        and grid.enabled
        and any((grid.peak_charge_per_kw, *grid.monthly_charge_per_kw))
    ):
        return ["Mean days hide the peaks, so the demand charges are too low; set hub.time to typical_days."]
    return []
