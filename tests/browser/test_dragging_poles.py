"""The poles over R(s), worked as a visitor would. The browser's sums must be the library's."""

from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import hvpade
from hvpade.inference import PoleProblem
from hvpade_app.figures.spectrum import hand_of
from hvpade_app.settings import Settings
from hvpade_app.settings.inputs import data_of
from hvpade_app.settings.link import from_query
from hvpade_app.widgets.basics import static
from hvpade_app.widgets.poles import problem_for_browser
from pages import eventually, expect_no_spill, expect_saved

pytestmark = pytest.mark.browser

CURVE = ".hvpade-extrapolation .traceby-hand .js-line"
QUICK = "?approximants=P1/1,P2/2,D1/2&replicas=100"


def centre(handle):
    box = handle.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def linked(page):
    return from_query(urlsplit(page.url).query)


def shown(page):
    readout = page.locator(".hvpade-by-hand")
    return [float(readout.get_attribute(f"data-{name}")) for name in ("chi2", "a-mu")]


def settle(page, check):
    """Wait for the link to pass `check`, and for the page to show the library's numbers for it."""

    def agrees():
        settings = linked(page)
        hand = hand_of(data_of(settings), settings)
        expected = pytest.approx([hand.chi2, hand.a_mu(settings.x_max)], rel=1e-6)
        return check(settings) and shown(page) == expected

    eventually(page, agrees)
    return linked(page)


def test_the_browsers_sums_are_the_librarys(page):
    generator = np.random.default_rng(2)
    sums = f"""([problem, poles, follow]) => {{
        {static("pole_sums.js")}
        if (follow) bestAreas(problem, poles).forEach((area, i) => (poles[i].area = area));
        return [chi2Of(problem, poles), aMuOf(problem, poles)];
    }}"""
    options = {"averaged": True, "normalisation": 1e-4, "outside": [(1, 0.01)], "luminosity": 1e10}
    for data in (hvpade.Experiment().toy(1), hvpade.Experiment(**options).toy(2)):
        problem = PoleProblem.of(data, 0.05)
        for trial in range(60):
            energies = np.exp(generator.uniform(np.log(0.23), np.log(12), 1 + trial % 6))
            if trial % 5 == 0:
                energies[-1] = energies[0]
            areas, follow = generator.uniform(0, 4, energies.size), trial % 7 > 1
            curve = problem.curve(energies, None if follow else areas)
            poles = [{"energy": e, "area": a} for e, a in zip(energies, areas, strict=True)]
            found = page.evaluate(sums, [problem_for_browser(problem, 0.995), poles, follow])
            assert found == pytest.approx([curve.chi2, curve.a_mu(0.995)], rel=1e-7)


@pytest.mark.firefox
def test_drag_a_pole_then_use_the_keys_and_fit(page, voila):
    page.goto(voila.url + QUICK + "&x_max=0.995")
    poles, panel = page.locator(".hvpade-pole"), page.locator(".hvpade-poles")
    expect(poles).to_have_count(2)
    for name in ("ρ", "φ", "threshold"):
        expect(panel).to_contain_text(name)
    start = settle(page, lambda settings: settings.x_max == 0.995)
    numbers, curve = shown(page), page.locator(CURVE).first.get_attribute("d")

    x, y = centre(poles.first)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 25, y, steps=4)
    eventually(page, lambda: shown(page)[0] != numbers[0] and shown(page)[1] != numbers[1])
    assert page.locator(CURVE).first.get_attribute("d") != curve
    assert centre(poles.first)[0] == pytest.approx(x - 25, abs=1)
    assert linked(page) == start
    page.mouse.up()
    dragged = settle(page, lambda settings: settings.poles[0] < start.poles[0])

    poles.first.press("Shift+ArrowRight")
    settle(page, lambda s: s.poles[0][0] == pytest.approx(1.1 * dragged.poles[0][0], rel=1e-4))
    panel.get_by_role("button", name="Add a pole").click()
    settle(page, lambda settings: len(settings.poles) == 3)
    poles.last.press("Delete")
    settle(page, lambda settings: len(settings.poles) == 2)

    panel.get_by_label("weights follow").uncheck()
    weighed = settle(page, lambda settings: len(settings.poles[0]) == 2)
    x, y = centre(poles.first)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - 20, steps=2)
    page.mouse.up()
    settle(page, lambda settings: settings.poles[0][1] > weighed.poles[0][1] + 0.5)
    assert shown(page)[0] > 1000

    panel.get_by_role("button", name="Fit", exact=True).click()
    least = hvpade.fit(data_of(Settings()), "P2/2", replicas=0)["P2/2"].chi2
    eventually(page, lambda: shown(page)[0] == pytest.approx(least, abs=0.02))

    panel.get_by_role("combobox").select_option("extremes")
    ends = hvpade.envelope(data_of(Settings())).a_mu(0.995)
    expect(panel.locator(".legend")).to_contain_text(f"highest, {ends.high:.0f}")
    expect_saved(panel)


def test_a_finger_drags_a_linked_pole_on_a_dark_phone(new_page, voila):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    page = new_page(color_scheme="dark", **phone)
    page.goto(voila.url + QUICK + "&poles=0.5,1,4&bounds=rho-free")
    poles = page.locator(".hvpade-pole")
    expect(poles).to_have_count(3)
    page.locator(".hvpade-by-hand").scroll_into_view_if_needed()
    settle(page, lambda settings: len(settings.poles) == 3)
    expect(page.locator(".hvpade-poles")).to_contain_text("bounds")
    expect_no_spill(page)

    finger, (x, y), before = page.context.new_cdp_session(page), centre(poles.first), shown(page)
    for kind, shift in (("touchStart", 0), ("touchMove", 15), ("touchMove", 30)):
        points = [{"x": x + shift, "y": y + shift}]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    eventually(page, lambda: shown(page) != before)
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page, lambda settings: settings.poles[0][0] > 0.6)
