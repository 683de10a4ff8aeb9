"""What a sweep says of a design that is too dark."""

from morphohub.design.evaluation.fields.indoors import daylight_violations
from morphohub.design.report.batch_tables import life_cells
from morphohub.design.results.site import DaylightResult
from morphohub.design.search.records import Design


def test_an_invalid_design_shows_its_daylight():
    dark = Design(
        currency="USD", variables={}, status="invalid", daylight=DaylightResult(sda=0.5, mean_autonomy=0.4)
    )
    assert life_cells(dark) == ["invalid", "", "0.50", "", ""]


def test_a_near_miss_is_not_rounded_up_to_its_limit():
    [(_, cause)] = daylight_violations(DaylightResult(sda=0.7497, mean_autonomy=0.6), 0.75)
    assert cause.endswith("is 0.7497, below the limit of 0.75")
