"""A diesel, PV and a battery run hour by hour on simple rules, with no solver and no foresight."""


def unserved_hours(demand_kw, pv_kw, diesel_kw, battery_kwh, efficiency=0.92, least=0.05, most=0.3):
    """The battery is kept as full as the diesel can make it. Any surplus is dumped."""
    level_kwh, unserved = battery_kwh, 0
    for spare_kw in (pv_kw + diesel_kw - demand_kw).tolist():
        if spare_kw >= -1e-9:
            charge_kw = min(spare_kw, most * battery_kwh, (battery_kwh - level_kwh) / efficiency)
            level_kwh += efficiency * charge_kw if charge_kw >= least * battery_kwh else 0
        elif (given_kw := max(-spare_kw, least * battery_kwh)) <= min(
            most * battery_kwh, level_kwh * efficiency
        ):
            level_kwh -= given_kw / efficiency
        else:
            unserved += 1
    return unserved
