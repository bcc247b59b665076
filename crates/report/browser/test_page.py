"""The page as a reader meets it. Every test also fails on a console error or a network request."""

import json
import re

import pytest
from playwright.sync_api import expect

EXAMPLES = ["bus6-node8", "bus118-node33", "barry-island-week"]
HOSTILE = "</script><img src=x onerror=alert(1)><!--\"'&amp;"


def number(text):
    return float(re.search(r"-?[\d,]+(\.\d+)?", text).group().replace(",", ""))


def rows(page, table):
    header = page.locator(f"#{table} th").all_text_contents()
    cells = page.locator(f"#{table} td").all_text_contents()
    starts = range(0, len(cells), len(header))
    return [dict(zip(header, cells[i : i + len(header)], strict=True)) for i in starts]


def picture(canvas):
    return canvas.evaluate("canvas => canvas.toDataURL()")


def tooltip(page):
    lines = page.locator("#tooltip div").all()
    return {line.locator("span").text_content(): line.locator("b").text_content() for line in lines}


def hover(chart, share):
    """Points at a share of a chart's width, and gives that place in the window."""
    area = chart.locator(".u-over")
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    place = (box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    chart.page.mouse.move(*place)
    return place


def assert_totals(page, plan):
    assert page.locator("#verdict h2").text_content() == "Feasible"
    cost = pytest.approx(plan["cost"], abs=0.006)
    assert number(page.locator("[data-figure=Cost]").text_content()) == cost
    assert number(rows(page, "by-kind")[-1]["Cost"]) == cost
    shown = {row["Unit"]: row for row in rows(page, "by-unit")}
    assert shown.keys() == plan["units"].keys()
    for name, unit in plan["units"].items():
        for key, column in [("p_mw", "Power MWh"), ("h_mw", "Heat MWh")]:
            if key in unit:
                assert number(shown[name][column]) == pytest.approx(sum(unit[key]), abs=0.051)


def assert_slider_changes_the_maps(page):
    canvases, slider = page.locator(".stage canvas").all(), page.locator("[type=range]").first
    slider.fill("2")
    before = [picture(canvas) for canvas in canvases]
    slider.fill("18")
    assert page.locator("output").first.text_content().startswith("Period 19")
    assert all(picture(canvas) != old for canvas, old in zip(canvases, before, strict=True))
    slider.fill("2")
    assert [picture(canvas) for canvas in canvases] == before


@pytest.mark.parametrize("case", EXAMPLES)
def test_totals_equal_the_plans_and_the_slider_changes_the_map(visit, make_report, case):
    report = make_report("solve", case)
    page = visit(report)
    assert_totals(page, report.result)
    assert_slider_changes_the_maps(page)


def test_hovering_over_a_schedule_gives_the_plans_values(visit, make_report):
    report = make_report("solve", "barry-island-week")
    page = visit(report)
    for period in [0, 77, 167]:
        hover(page.locator("#schedules .chart").first, (period + 0.5) / 168)
        shown = tooltip(page)
        for name, unit in report.result["units"].items():
            if "h_mw" in unit:
                assert number(shown[name]) == pytest.approx(unit["h_mw"][period], abs=1e-3)


def test_dragging_zooms_all_charts_and_a_click_moves_the_map(visit, make_report):
    page = visit(make_report("solve", "bus6-node8"))
    chart, prices = page.locator("#schedules .chart").first, page.locator("#prices canvas").first
    before = picture(prices)
    page.mouse.click(*hover(chart, 4.5 / 24))
    assert page.locator("output").first.text_content() == "Period 5"
    page.mouse.down()
    hover(chart, 11.5 / 24)
    page.mouse.up()
    assert page.locator("#reset").text_content().startswith("Periods 5 to 12")
    assert picture(prices) != before
    page.locator("#reset").click()
    assert picture(prices) == before


def test_users_text_stays_text_and_the_map_gives_the_plans_values(visit, make_report, tmp_path):
    text = json.dumps(HOSTILE)
    case = tmp_path / "case.toml"
    case.write_text(f"""
        format = 1
        name = {text}
        horizon = {{ periods = 2, time = [{text}, "later"] }}
        boiler = [{{ id = {text}, plant = {text}, h_max_mw = 5, cost = {{ h = 20 }} }}]
        [heat]
        ambient_c = 10
        supply_min_c = 60
        supply_max_c = 100
        return_min_c = 30
        return_max_c = 70
        reversible = true
        node = [{{ id = "a", x = 0, y = 0 }}, {{ id = "b", x = 9, y = 0 }}]
        consumer = [{{ id = {text}, node = "b", load_mw = [2, 1], flow_max_kg_s = 20 }}]
        plant = [{{ id = {text}, node = "a", supply_c = 80, flow_max_kg_s = 20 }}]
        [[heat.pipe]]
        id = {text}
        from = "b"
        to = "a"
        length_m = 900
        loss_w_per_m_k = 0.3
        flow_max_kg_s = 20
    """)
    report = make_report("solve", case)
    page = visit(report)
    assert page.locator("h1").text_content() == HOSTILE
    assert rows(page, "by-unit")[0]["Unit"] == HOSTILE
    hover(page.locator("#schedules .chart").first, 0.25)
    assert HOSTILE in tooltip(page)
    canvas = page.locator(".stage canvas")
    canvas.click()
    assert page.locator(".history h3").text_content() == f"Pipe {HOSTILE}"
    canvas.hover(position={"x": 300, "y": canvas.bounding_box()["height"] / 2})
    flow = report.result["pipes"][HOSTILE]["flow_kg_s"][0]
    assert flow < 0
    assert number(tooltip(page)["Flow"]) == pytest.approx(flow, abs=0.01)
    assert page.locator("img").count() == 0


def test_the_chart_of_what_runs_when_gives_the_plans_states_and_the_outage(visit, make_report):
    report = make_report("solve", "barry-island-commitment")
    page = visit(report)
    assert_totals(page, report.result)
    on = report.result["units"]["engine"]["on"]
    shown = {row["Unit"]: row for row in rows(page, "starts")}
    assert (number(shown["engine"]["Running h"]), shown["engine"]["Out h"]) == (sum(on), "25")
    for period, state in [(on.index(True), "on"), (on.index(False), "off"), (90, "out")]:
        x, y = hover(page.locator("#running .chart"), (period + 0.5) / 168)
        page.mouse.move(x, y - 12)
        assert tooltip(page)["engine"] == state


def test_a_front_moves_along_the_main(visit, make_report, tmp_path):
    settings = tmp_path / "step.toml"
    settings.write_text(f"supply_c = {[85] * 48 + [100] * 48}")
    page = visit(make_report("simulate", "long-main", "--settings", settings))
    canvas, slider = page.locator(".stage canvas"), page.locator("[type=range]")
    hot = """canvas => {
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, i) => i % 4 === 0 && red > 240 && data[i + 2] < 90).length;
    }"""
    areas = []
    for period in ["46", "50", "53"]:
        slider.fill(period)
        areas.append(canvas.evaluate(hot))
    assert areas[0] < areas[1] < areas[2]
    page.get_by_role("button", name="Play").click()
    expect(page.locator("output")).not_to_have_text("Period 54")
    page.get_by_role("button", name="Pause").click()
    hover(page.locator("#water .chart").last, 0.05)
    assert 1 < number(tooltip(page)["mean"]) < 4


def test_a_comparison_shows_each_run_with_errors_and_convergence(visit, make_report):
    report = make_report("compare", "bus6-node8")
    page = visit(report)
    costs = [number(row["Cost"]) for row in rows(page, "costs")]
    assert costs == pytest.approx([run["plan"]["cost"] for run in report.result], abs=0.006)
    hover(page.locator("#errors .chart"), 1.5 / 11)
    first = report.result[0]["plan"]["pipes"]["p2-3"]["bilinear_error"]
    assert number(next(iter(tooltip(page).values()))) == pytest.approx(100 * max(first), rel=1e-3)
    assert page.locator("#convergence canvas").count() >= 2


@pytest.mark.parametrize(("media", "width"), [("print", 720), ("screen", 400)])
def test_nothing_runs_off_paper_or_a_small_screen(visit, make_report, media, width):
    page = visit(make_report("solve", "barry-island-week"))
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(
    ("name", "flags"),
    [("town-1000", ()), ("barry-island-year", ("--window", "48", "--overlap", "24"))],
)
def test_a_large_case_stays_under_10_mb(visit, make_report, large_case, name, flags):
    report = make_report("solve", large_case(name), "--method", "local", *flags)
    assert report.path.stat().st_size < 10_000_000
    page = visit(report)
    assert_totals(page, report.result)
    assert_slider_changes_the_maps(page)
