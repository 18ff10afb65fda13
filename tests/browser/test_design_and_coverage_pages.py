import pytest
from playwright.sync_api import expect

from hvpade import Experiment
from hvpade.studies.coverage_study.simulation import coverage
from hvpade.studies.designs.result import design
from pages import expect_no_spill, expect_saved

pytestmark = pytest.mark.browser


def type_into(page, setting, text):
    field = page.locator(f".hvpade-for-{setting} input[type=text]")
    field.fill(text)
    field.press("Enter")


def test_design_an_experiment_then_measure_its_coverage(page, voila):
    page.goto(voila.url + "?view=design&coverage_toys=1000&coverage_replicas=200&compare_toys=20")
    error = page.locator(".hvpade-design-error")
    expect(error).to_contain_text(f"± {design().error():.1f}")
    expect(page.locator(".hvpade-panel-interval")).to_contain_text("white paper 2025")

    brighter = Experiment(luminosity=1.5e8)
    type_into(page, "luminosity", "1.5e8")
    type_into(page, "design_target", "0.1")
    expect(error).to_contain_text(f"± {design(brighter).error():.1f}")
    expect(page.locator(".hvpade-panel-needs")).to_contain_text("No luminosity gets there")
    page.locator(".hvpade-for-design_scan select").select_option(label="Beam energy")
    expect(page.locator(".hvpade-panel-error .xtitle")).to_have_text("beam energy (GeV)")
    with page.expect_download() as download:
        page.get_by_role("button", name="Scan as CSV").click()
    assert "beam_energy,low,high" in download.value.path().read_text()
    apart = page.locator(".hvpade-panel-apart")
    apart.scroll_into_view_if_needed()
    sigma = design(brighter).separation(other="lattice-like")["lattice-like"]
    expect(apart).to_contain_text(f"{sigma:.1f}σ")
    expect_saved(apart)
    expect(page.locator(".hvpade-panel-tolerances")).to_contain_text("beam energy")
    expect_no_spill(page)

    page.get_by_role("button", name="Coverage", exact=True).click()
    expect(page.locator(".hvpade-panel-measured")).to_contain_text("Envelope, Δχ² = 1")
    expect(page.locator(".hvpade-status progress[max='1000']")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Run again")).to_be_visible()

    type_into(page, "coverage_toys", "20")
    held = coverage(brighter, "QED", toys=20, replicas=200).intervals()["QED"]
    row = page.locator(".hvpade-panel-table tr", has_text="QED template")
    expect(row).to_contain_text(f"{100 * held.held:.1f} ± {100 * held.held_error:.1f}%")
    expect(row).to_contain_text(f"{held.width:.1f}")
    expect(page.locator(".hvpade-panel-toys .legend")).to_contain_text("hold it")

    comparison = page.locator(".hvpade-panel-comparison")
    comparison.get_by_role("button", name="Compare the methods").click()
    expect(comparison.locator(".legend")).to_contain_text("kloe-like")
    expect(comparison).to_contain_text("Envelope, rho-free")
    expect_saved(comparison)
    expect_no_spill(page)
