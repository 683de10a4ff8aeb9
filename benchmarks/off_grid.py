"""The Kish campus: the single MILP against the paper's swarm."""

from harness import SHARED, fresh_home, measure_t_s, show, show_time, timed

from morphohub.design import Study, evaluate, optimize


def main() -> None:
    t_s = measure_t_s()
    study = Study.load("off-grid-campus").with_keys({"site.weather": SHARED / "data/weather/abu_dhabi.epw"})
    evaluate(
        study.with_keys(
            {"glazing.ratio": 0.1, "buildings.Hall A.glazing": 0.1, "buildings.Hall B.glazing": 0.1}
        )
    )
    seconds, single = timed(lambda: evaluate(study))
    show_time("The single MILP, with EnergyPlus and the check", seconds, t_s, 0.5)
    show_time("  its hub stage", single.timings_s["hub"], t_s)
    show("  its cost and proven gap", f"{single.cost.total:,.0f}, {single.solver.gap:.1%}")
    seconds, search = timed(lambda: optimize(study))
    show_time(f"The swarm, {search.evaluations} evaluations and their confirmation", seconds, t_s)
    lead = search.best.cost.total / single.cost.total - 1
    show("  its cost against the single MILP", f"{lead:+.2%}", "the gap", lead >= -single.solver.gap)
    show("  the same over the whole year", f"{search.best.check.cost / single.check.cost - 1:+.2%}")


if __name__ == "__main__":
    with fresh_home():
        main()
