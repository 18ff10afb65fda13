import re

import pytest
from playwright.sync_api import expect

from hvpade import Experiment, envelope, study
from pages import expect_no_spill, expect_saved

pytestmark = pytest.mark.browser


def test_play_toys_on_a_dark_phone(new_page, voila):
    page = new_page(color_scheme="dark", viewport={"width": 390, "height": 844})
    page.goto(voila.url + "?view=toys&toys=100&approximants=P1/1&truth=knt18&bounds=rho-free")
    pile, tally = page.locator(".hvpade-panel-play"), page.locator(".hvpade-tally")
    expect(tally).to_contain_text("of 1 held")
    pile.get_by_role("button", name="Next toy").click()
    expect(tally).to_contain_text("of 2 held")
    pile.get_by_role("button", name="Play").click()
    expect(pile.locator(".scatterlayer .point").nth(5)).to_be_attached()
    pile.get_by_role("button", name="Pause").click()
    page.wait_for_timeout(1500)
    count = int(re.search(r"played=(\d+)", page.url)[1])
    toys = (Experiment().toy(seed, "knt18") for seed in range(count))
    held = sum(envelope(toy, bounds="rho-free").a_mu().holds(6929.76) for toy in toys)
    expect(tally).to_contain_text(f"{held} of {count} held")
    expect(pile.locator(".scatterlayer .point")).to_have_count(count)
    expect(pile.locator(".xtitle")).to_have_css("fill", "rgb(232, 236, 241)")
    expect_saved(pile)
    expect_no_spill(page, tables_may_scroll=True)
    pile.get_by_role("button", name="Start again").click()
    expect(tally).to_contain_text("of 1 held")


def test_close_the_bracket_then_scatter_it_over_toys(page, voila):
    page.goto(voila.url + "?view=series&series_order=4&toys=200")
    headline = page.locator(".hvpade-panel-headline")
    expect(headline).to_contain_text("6965.68 to 7102.89")
    page.locator(".hvpade-for-series_order [role=slider]").press("ArrowRight")
    expect(headline).to_contain_text("6965.68 to 7020.78")
    expect(page.locator(".hvpade-panel-curves .legend")).to_contain_text("Taylor, to t\u200b5")
    expect(page.locator(".hvpade-panel-poles .point")).to_have_count(6 + 4)  # poles and zeros
    expect_no_spill(page)

    page.get_by_role("button", name="Toys", exact=True).click()
    expected = study(toys=200, constraints="paper")
    legend = page.locator(".hvpade-panel-pade .legend")
    expect(legend).to_contain_text("published")
    page.locator(".hvpade-for-constraints select").select_option(label="The paper's")
    expect(page.locator(".hvpade-panel-warnings")).to_contain_text("too few")
    page.locator(".hvpade-x-max [role=slider]").press("ArrowLeft")
    expect(headline).to_contain_text(f"{expected.truth.a_mu(0.999):.1f}")
    median = expected["P2/2"].a_mu(0.999).value
    expect(page.locator(".hvpade-panel-table1 tr").nth(3)).to_contain_text(f"{median:.0f}")
    expect_no_spill(page)
    with page.expect_download() as download:
        page.locator(".hvpade-panel-table1").get_by_role("button", name="CSV").click()
    assert f"P2/2,{median:.2f}"[:-1] in download.value.path().read_text("utf-8")

    page.locator(".hvpade-for-published input").uncheck()
    expect(page.locator(".hvpade-panel-table2")).not_to_contain_text("published")
