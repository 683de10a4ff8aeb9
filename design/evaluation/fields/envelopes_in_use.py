"""Which envelopes a site's buildings have, and what the user should know about that."""

from collections.abc import Iterator

from morphohub.design.study.envelope_layers import DISPLACES
from morphohub.design.study.study import Study
from morphohub.energy.demand.vintages import PERIOD_ENDS
from morphohub.energy.library.envelopes import has_stock
from morphohub.energy.library.places import place_name
from morphohub.geometry.attributes import ENVELOPE, YEAR
from morphohub.geometry.massing.model import Massing


def envelope_keys(study: Study, massing: Massing) -> list[str]:
    """List the dotted keys of the envelopes and the glazing that some storey has."""
    settings, storeys = study.demand_settings, [s for each in massing.buildings for s in each.storeys]
    keys = {"envelope.standard": None}
    for name in dict.fromkeys(settings.envelope_name(storey.attributes) for storey in storeys):
        table, envelope = (
            (f"envelopes.{name}", study.envelopes[name]) if name else ("envelope", study.envelope)
        )
        keys |= {f"{table}.{key}": None for key, value in envelope if value is not None}
    for use in dict.fromkeys(storey.use for storey in storeys if storey.glazing is None):
        keys[f"glazing.by_use.{use}" if use in study.glazing.by_use else "glazing.ratio"] = None
    return list(keys)


def envelope_warnings(study: Study, massing: Massing) -> Iterator[str]:
    envelope = study.envelope
    for thickness in ("insulation_m", "wall_insulation_m") if _own_keys(study) else ():
        beside = [key for key in DISPLACES[thickness] if getattr(envelope, key)]
        if beside and thickness in _own_keys(study):
            yield f"envelope.{thickness} has no effect where a U-value is given: {', '.join(beside)}."
    yield from _recovery_warnings(study, massing)
    if study.place:
        yield from _year_warnings(study, massing)
    elif study.massing.year or any(entry.year for entry in (*study.buildings, *study.cells)):
        yield f"A building's year has no effect under the preset {study.preset}; take the preset local."


def _recovery_warnings(study: Study, massing: Massing) -> Iterator[str]:
    """Warn where the user gives a use heat recovery that some of its buildings cannot have."""
    asked = {
        use
        for use in massing.uses
        if study.uses[use].heat_recovery
        and study.layers.origin_of(f"uses.{use}.heat_recovery").layer in ("file", "set")
    }
    settings, storeys = study.demand_settings, [s for each in massing.buildings for s in each.storeys]
    for use in sorted(
        {s.use for s in storeys if s.use in asked and not settings.use_of(s.attributes).heat_recovery}
    ):
        yield (
            f"uses.{use}.heat_recovery has no effect where recovers_heat is false, as in the library's old "
            "buildings; set envelope.recovers_heat to true."
        )


def _year_warnings(study: Study, massing: Massing) -> Iterator[str]:
    years = [
        {
            storey.attributes.get(YEAR.name)
            for storey in each.storeys
            if ENVELOPE.name not in storey.attributes
        }
        for each in massing.buildings
    ]
    undated, total = years.count({None}), len(years)
    old = sum(any(year and year <= PERIOD_ENDS[-1] for year in each) for each in years)
    if not (old and study.place):
        return
    if study.envelope.standard != "code":
        yield (
            f"envelope.standard also holds for the existing buildings ({old:,} of {total:,}), so their years "
            "have no effect; to build only some to a standard, give those an envelope of their own."
        )
        return
    if undated:
        yield f"Buildings without a year count as new ({undated:,} of {total:,}); massing.year dates them."
    if not has_stock(study.place):
        yield (
            f"The library knows no building stock of {place_name(study.place)}, so the envelopes of the "
            f"existing buildings ({old:,} of {total:,}) are assumed; the sources name their keys."
        )
    if own := [f"envelope.{key}" for key in _own_keys(study) if key != "standard"]:
        yield f"The existing buildings ({old:,} of {total:,}) also take the study's {', '.join(own)}."


def _own_keys(study: Study) -> list[str]:
    return [key for key, value in study.layers.own.get("envelope", {}).items() if value is not None]
