"""The fields of a result that say where the project is, and what it took from the library."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from morphohub.common.cache import Cache, key_of
from morphohub.design.results.site import PlaceResult, SourceResult
from morphohub.design.study.keys import holds
from morphohub.design.study.layers import StudyLayers
from morphohub.design.study.study import Study
from morphohub.energy.library.citations import ASSUMED, Cited
from morphohub.energy.library.prices import ELECTRICITY_KEY, GAS_KEY

_FORM = ("buildings", "context", "cells", "neighbourhood")
_sources: Cache[list[SourceResult]] = Cache("sources", 16)


def library_fields(
    study: Study, uses: Collection[str], tariff: Collection[str] = (), of_envelopes: Collection[str] = ()
) -> dict[str, Any]:
    """Give the fields under `local`, for a site with these uses and these columns in its tariff file."""
    if not (place := study.place):
        return {}
    in_use = _sources.get(
        key_of(_keys_given(study.layers), list(uses), list(of_envelopes)),
        lambda: [source_result(*entry) for entry in dict(_entries_in_use(study, uses, of_envelopes)).items()],
    )
    from_file = {f"hub.grid.{name}" for name in tariff}
    sources = [source for source in in_use if source.key not in from_file]
    return {
        "place": PlaceResult(**vars(place)),
        "sources": sources,
        "prices_assumed": any(each.assumed for each in sources if each.key in (ELECTRICITY_KEY, GAS_KEY)),
    }


def sources_of(study: Study, keys: Iterable[str]) -> list[SourceResult]:
    """Cite those of the library's keys that the user has not replaced. No preset may give any of them."""
    layers, library = study.layers, study.layers.library
    return [source_result(key, library[key]) for key in keys if not holds(layers.own, key)]


def source_result(key: str, cited: Cited) -> SourceResult:
    return SourceResult(
        key=key,
        value=cited.value,
        unit=cited.unit,
        source=cited.source.title if cited.source else ASSUMED,
        year=cited.source.year if cited.source else None,
        assumed=cited.assumed,
        note=cited.note or None,
    )


def _keys_given(layers: StudyLayers) -> object:
    """Give all that decides which values are the library's. The form, which sliders change, is no part."""
    tables = layers.own, layers.file.tables if layers.file else {}
    given = [{name: table for name, table in each.items() if name not in _FORM} for each in tables]
    set_keys = sorted(key for key in layers.set_keys if key.partition(".")[0] not in _FORM)
    return layers.preset, layers.project, given, set_keys


def _entries_in_use(
    study: Study, uses: Collection[str], of_envelopes: Collection[str]
) -> Iterator[tuple[str, Cited]]:
    """Leave out what the user has replaced, uses that no storey has, and plant that is switched off."""
    layers, library = study.layers, study.layers.library
    # The baseline needs its boiler, its chiller and the grid even where the system may not have them.
    off = study.hub.tables.keys() - study.hub.enabled_tables.keys() - {"boiler", "chiller", "grid"}
    left_out = ["uses.", "envelope.", "envelopes.", "glazing.", "whole_life.", "structure."]
    left_out += [*(f"hub.{name}." for name in off)]
    if study.massing.use in study.storey_heights_m:
        left_out.append("massing.storey_height_m")
    if study.hub.reference != "fixed":
        left_out.append("hub.reference_carbon_kg_m2")
    keys = [*of_envelopes, *(key for key in library if not key.startswith(tuple(left_out)))]
    keys += [f"uses.{name}.{key}" for name in uses for key, value in study.uses[name] if value is not None]
    for key in keys:
        origin, name = layers.trace(key)
        if origin.layer == "library" and name in library:
            yield key, library[name]
