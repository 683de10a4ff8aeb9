"""Figures of one design's cost, demand and energy flows."""

import calendar
from collections import defaultdict
from typing import Any

import numpy as np

from morphohub.design.report.details import Details
from morphohub.design.report.style import INK, NEUTRAL, Figure, axis, colour_of, figure, label, translucent
from morphohub.design.result import Cost, Result
from morphohub.design.wording import name_of, rounded

# For each carrier: the flows that feed it, and those that take from it without being a demand.
_BALANCES = {
    "electricity": (
        {"pv_kw": "PV", "chp_kw": "CHP", "battery_discharge_kw": "Battery out", "import_kw": "Grid"},
        {"battery_charge_kw": "Battery in", "export_kw": "Sold"},
    ),
    "heat": (
        {
            "chp_heat_kw": "CHP",
            "heat_pump_kw": "Heat pump",
            "boiler_kw": "Boiler",
            "heat_store_discharge_kw": "Store out",
        },
        {"heat_store_charge_kw": "Store in"},
    ),
}


def cost_figure(cost: Cost, currency: str) -> Figure:
    parts = {
        name_of(name): -value if name == "sales" else value
        for name, value in cost
        if value or name == "total"
    }
    bars = {
        "type": "waterfall",
        "x": list(parts),
        "y": list(parts.values()),
        "measure": ["relative"] * (len(parts) - 1) + ["total"],
        "text": [rounded(value) for value in parts.values()],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "connector": {"line": {"color": NEUTRAL, "width": 1}},
    }
    shades = {"increasing": NEUTRAL, "decreasing": "#d3d7de", "totals": INK}
    bars |= {kind: {"marker": {"color": colour}} for kind, colour in shades.items()}
    margin = {"l": 8, "r": 8, "t": 24, "b": 8}
    return figure(
        [bars], xaxis=axis("", showgrid=False), yaxis=axis(f"{label(currency)} a year"), margin=margin
    )


def demand_figure(details: Details) -> Figure:
    traces = [
        {
            "type": "bar",
            "name": name_of(use),
            "x": list(calendar.month_abbr)[1:],
            "y": [kwh / 1000 for kwh in months],
            "marker": {"color": colour_of(use)},
            "hovertemplate": "%{y:,.1f} MWh",
        }
        for use, months in reversed(details.monthly_kwh.items())
        if any(months)
    ]
    return figure(
        traces,
        barmode="stack",
        hovermode="x unified",
        xaxis=axis("", showgrid=False),
        yaxis=axis("MWh a month"),
    )


def dispatch_figures(details: Details) -> dict[str, Figure]:
    """Each trace holds every modelled hour; the page shows the 24 of the chosen day."""
    figures = {}
    for carrier, (feeds, takes) in _BALANCES.items():
        signed = [(key, name, 1) for key, name in feeds.items()] + [
            (key, name, -1) for key, name in takes.items()
        ]
        flows = [
            (key, name, sign * np.array(details.dispatch_kw[key]))
            for key, name, sign in signed
            if key in details.dispatch_kw
        ]
        if not flows:
            continue
        traces: list[dict[str, Any]] = [
            {
                "type": "bar",
                "name": name,
                "y": kw.tolist(),
                "marker": {"color": translucent(colour_of(key), 0.5 if key in takes else 1)},
            }
            for key, name, kw in flows
        ]
        used_kw = np.sum([kw for _, _, kw in flows], axis=0).round(2).tolist()
        traces.append(
            {
                "name": "Used on site",
                "y": used_kw,
                "mode": "lines",
                "line": {"color": INK, "shape": "hvh", "width": 1.5},
            }
        )
        figures[carrier] = figure(
            [trace | {"x0": 0.5, "dx": 1, "hovertemplate": "%{y:,.1f} kW"} for trace in traces],
            barmode="relative",
            bargap=0.08,
            hovermode="x unified",
            xaxis=axis("Hour of the day", range=[0, 24], dtick=3, showgrid=False),
            yaxis=axis(f"{name_of(carrier)}, kW"),
        ) | {"byDay": True}
    return figures


def sankey_figure(result: Result, details: Details) -> Figure:
    links = _yearly_flows_mwh(result, details)
    smallest_mwh = 0.003 * max(mwh for _, _, mwh in links)
    links = [link for link in links if link[2] > smallest_mwh]
    nodes = list(dict.fromkeys(name for link in links for name in link[:2]))

    def passing_mwh(node: str) -> float:
        return max(sum(link[2] for link in links if link[end] == node) for end in (0, 1))

    def colour(source: str, target: str) -> str:
        return colour_of(source) if colour_of(source) != NEUTRAL else colour_of(target)

    sankey = {
        "type": "sankey",
        "valueformat": ",.3~r",
        "valuesuffix": " MWh",
        "textfont": {"shadow": "none"},
        "node": {
            "label": [f"{name_of(node)} {rounded(passing_mwh(node))}" for node in nodes],
            "color": [*map(colour_of, nodes)],
            "pad": 18,
            "thickness": 12,
            "line": {"width": 0},
        },
        "link": {
            "source": [nodes.index(source) for source, _, _ in links],
            "target": [nodes.index(target) for _, target, _ in links],
            "value": [mwh for _, _, mwh in links],
            "color": [translucent(colour(source, target), 0.35) for source, target, _ in links],
        },
    }
    return figure([sankey], margin={"l": 8, "r": 8, "t": 12, "b": 16})


def _yearly_flows_mwh(result: Result, details: Details) -> list[tuple[str, str, float]]:
    hour_weights = np.bincount(details.modelled_day).repeat(24)
    mwh = defaultdict(
        float,
        {
            key[:-3]: float(hour_weights @ kw) / 1000
            for key, kw in details.dispatch_kw.items()
            if key.endswith("_kw")
        },
    )
    demand = defaultdict(float, {use: kwh / 1000 for use, kwh in (result.demand_kwh or {}).items()})
    hub = details.study["hub"]
    boiler_gas, chp_gas = mwh["boiler"] / hub["boiler"]["efficiency"], mwh["chp"] / hub["chp"]["efficiency"]
    pump_power, chiller_power = (
        mwh["heat_pump"] / hub["heat_pump"]["cop"],
        demand["cooling"] / hub["chiller"]["cop"],
    )
    return [
        ("pv", "electricity", mwh["pv"]),
        ("grid", "electricity", mwh["import"]),
        ("gas", "boiler", boiler_gas),
        ("gas", "chp", chp_gas),
        ("chp", "electricity", mwh["chp"]),
        ("chp", "heat", mwh["chp_heat"]),
        ("chp", "losses", chp_gas - mwh["chp"] - mwh["chp_heat"]),
        ("boiler", "heat", mwh["boiler"]),
        ("boiler", "losses", boiler_gas - mwh["boiler"]),
        ("electricity", "sold", mwh["export"]),
        ("electricity", "lighting", demand["lighting"]),
        ("electricity", "equipment", demand["equipment"] + demand["electricity"]),
        ("electricity", "chiller", chiller_power),
        ("electricity", "heat_pump", pump_power),
        ("electricity", "losses", mwh["battery_charge"] - mwh["battery_discharge"]),
        ("outside_air", "heat_pump", mwh["heat_pump"] - pump_power),
        ("heat_pump", "heat", mwh["heat_pump"]),
        ("heat", "heating", demand["heating"]),
        ("heat", "hot_water", demand["hot_water"]),
        ("heat", "losses", mwh["heat_store_charge"] - mwh["heat_store_discharge"]),
    ]
