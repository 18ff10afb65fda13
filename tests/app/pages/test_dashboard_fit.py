import json
import subprocess
import sys

import ipywidgets as ipw
import numpy as np
import pytest

import hvpade
import hvpade_app
from dashboard_tools import download, find, result_of, settled, traces, upload, walk, words
from hvpade import Experiment, InputError, Truth
from hvpade.io.reading import example, read
from hvpade.io.writing.data_sets import data_csv
from hvpade.physics import WHITE_PAPER_2025
from hvpade_app import Dashboard, Excerpt, Settings
from hvpade_app.figures.mpl.render import to_svg
from hvpade_app.pages.fit import work
from hvpade_app.settings import DECLARATIONS, VIEW_TITLES, kinds
from hvpade_app.settings.scenarios import SCENARIOS
from hvpade_app.widgets.banner import UNEXPECTED_ERRORS
from hvpade_app.widgets.files import MAX_UPLOAD_BYTES

STILL = "headline", "extrapolation", "convergence", "twin", "integrand", "poles"
EXAMPLE = data_csv(example()).encode()


@pytest.fixture(autouse=True)
def no_unexpected_error():
    UNEXPECTED_ERRORS.clear()
    yield
    if UNEXPECTED_ERRORS:
        raise UNEXPECTED_ERRORS.pop()


@pytest.fixture
def page():
    return settled(Dashboard())


@pytest.fixture
def view(page):
    return page.views["fit"]


def csv_of(header, *columns):
    rows = (",".join(map(repr, row)) for row in np.column_stack(columns).tolist())
    return "\n".join([header, *rows]).encode()


@pytest.mark.slow
def test_controls_give_what_the_library_computes(page, view):
    find(page, "Padé up to").value = "P3/3"
    find(page, "More", ipw.Button).click()
    find(page, "QED").value = False
    find(page, "Error profile").value = "linear"
    find(page, "Last bin's error").value = "0.5"
    find(page, "New toy").click()
    find(page, "xₘₐₓ").value = 0.995
    settled(page)
    names = "P1/1 P2/1 P2/2 P3/2 P3/3 D1/2 D2/2 D2/3 D3/3"
    fits = hvpade.fit(Experiment(profile="linear", last_error=0.005).toy(1), names, seed=1)
    assert result_of(view) == str(fits.headline(0.995).estimate)
    (lower,) = traces(view, "convergence", ["P1/1", "P2/2", "P3/3"])
    values = np.array([fits[name].a_mu(0.995).value for name in lower["meta"]])
    assert lower["y"] == pytest.approx(100 * (values / Truth.named("paper").a_mu(0.995) - 1))
    page.state.change(curves="plain")
    assert np.array_equal(traces(view, "extrapolation", "pulls")[0]["y"], fits.best.pulls)
    assert str(fits["D2/3"].a_mu(0.995)).replace(" ", "", 1) in words(
        view.panels["table"].text.value
    )


@pytest.mark.slow
def test_fits_come_in_the_callback_and_bands_later(page, view):
    before = view.scene.fits.best.chi2
    with page.state.lock:
        find(page, "New toy").click()
        assert view.scene.fits.best.chi2 != before
        assert view.scene.fits.best.replicas is None
        assert view.panels["convergence"].stale
    settled(page)
    assert len(view.scene.fits.best.replicas) == 1000
    assert not view.panels["convergence"].stale


def test_x_max_refits_nothing_and_moves_no_axis(page, view, monkeypatch):
    def ranges():
        layouts = [view.panels[name].plot.figure["layout"] for name in STILL]
        return [layout[axis]["range"] for layout in layouts for axis in ("xaxis", "yaxis")]

    monkeypatch.delattr(work, "fit")
    before, results = ranges(), set()
    for x_max in (0.99, 0.995, 0.997, 1):
        find(page, "xₘₐₓ").value = x_max
        results.add(result_of(view))
        assert ranges() == before
    assert len(results) == 4


def test_a_value_between_a_sliders_stops_is_kept(page):
    page.settings = Settings(x_max=0.9925, luminosity=1.2345678e7)
    assert find(page, "xₘₐₓ").value == 0.9925
    assert page.settings.differences() == {"x_max": 0.9925, "luminosity": 1.2345678e7}


def test_a_bad_entry_is_explained_and_undone(page, view):
    before = result_of(view)
    find(page, "Luminosity").value = "lots"
    assert "Luminosity is 'lots'" in page.state.banner.message
    assert (find(page, "Luminosity").value, result_of(view)) == ("1.5e7", before)


def test_the_last_good_result_stays_and_is_what_is_downloaded(page, view):
    before, script = result_of(view), view.panels["python"].script()
    page.settings = Settings(bins=3)
    assert "points" in page.state.banner.message
    assert (result_of(view), view.panels["python"].script()) == (before, script)
    assert view.panels["headline"].stale
    assert read(download(page, "↓ The data")) == Experiment().toy(0)
    find(page, "Reset").click()
    assert (settled(page).state.banner.message, view.panels["headline"].stale) == ("", False)


@pytest.mark.slow
def test_every_number_can_go_to_both_ends_of_its_range(page):
    for name, declared in DECLARATIONS.items():
        if isinstance(declared.kind, kinds.Number):
            for end in (declared.kind.low, declared.kind.high):
                page.settings = Settings(
                    outside="point" if "outside" in name else "none", **{name: end}
                )
    assert not UNEXPECTED_ERRORS


@pytest.mark.parametrize("name", VIEW_TITLES)
@pytest.mark.slow
def test_a_tab_is_made_when_it_is_opened(page, name):
    page._tabs.value = name
    assert list(page.views) == list(dict.fromkeys(["fit", name]))
    assert page.state.banner.message == ""
    assert page._introduction.value
    page.views[name].deactivate()


@pytest.mark.parametrize("query", ["bins=many", "bins=3", "beam_energy=20&window=0.9,0.95"])
@pytest.mark.slow
def test_a_bad_link_gives_the_defaults_and_a_message(query, monkeypatch):
    monkeypatch.setenv("VOILA_REQUEST_URL", f"http://127.0.0.1/?{query}")
    monkeypatch.setenv("QUERY_STRING", query)
    page = settled(Dashboard())
    assert "the defaults are shown" in page.state.banner.message
    assert page.views["fit"].scene.fits.data == Experiment().toy(0)


def after(page, title):
    find(page, title).click()
    return settled(page).views["fit"].scene


def width(scene, rung=None):
    allowed = scene.rungs[rung].a_mu() if rung else scene.allowed
    return allowed.high - allowed.low


@pytest.mark.slow
def test_scenarios_show_what_they_say(page, view):
    titles, usual = iter(scenario.title for scenario in SCENARIOS), view.scene
    after(page, next(titles))
    paper = page.views["toys"].reading.study
    assert (page.settings.view, paper.toys, paper.constraints.name) == ("toys", 1000, "paper")
    assert traces(page.views["toys"], "pade", None)[-1]["name"] == "published"

    exact = after(page, next(titles))
    assert (round(exact.allowed.low), round(exact.allowed.high)) == (6917, 7160)
    for names in (("P1/1", "P2/2", "P3/2", "P2/1"), ("D2/2", "D3/3", "D2/3", "D1/2")):
        values = [exact.values[name].value for name in names]
        assert values[0] < values[1] < exact.true_value < values[2] < values[3]

    doublet = after(page, next(titles)).fit
    pole, zeros = doublet.approximant.poles[0], doublet.approximant.zeros
    assert pole < 0
    assert np.abs(zeros / pole - 1).min() < 0.01
    assert "No aμ from P22" in words(view.panels["headline"].text.value)

    bright, lattice = after(page, next(titles)), after(page, next(titles))
    assert width(lattice) < width(bright) < width(usual) < 10**0.5 * width(bright)
    bounded = after(page, next(titles))
    assert width(bounded) == pytest.approx(width(bounded, "none") / 3, rel=0.1)
    assert bounded.envelope.exclusion(WHITE_PAPER_2025.value).sigma > 5
    assert width(after(page, next(titles))) < 0.7 * width(usual)
    assert not list(titles)


def test_a_tail_completes_the_result_only_below_x_max_1(page, view):
    page.settings = Settings(x_max=0.99, tail=65.56, tail_error=3)
    completed = settled(page).views["fit"].scene.fits.headline(0.99).estimate.with_tail(65.56, 3)
    assert result_of(view) == str(completed)
    assert "6992.4" in view.panels["headline"].text.value
    find(page, "xₘₐₓ").value = 1
    assert "tail is not added" in view.panels["headline"].text.value


@pytest.mark.slow
def test_falling_data_give_a_visible_warning(page, view):
    x = np.linspace(0.2, 0.9, 12)
    upload(
        page,
        "Upload data",
        "falling.csv",
        csv_of("x,dalpha_had,err", x, 1e-4 * (1 - x), 0 * x + 1e-6),
    )
    assert "Bad fit" in view.panels["headline"].text.value


@pytest.mark.slow
def test_an_ambiguous_file_waits_for_its_choices(page, view):
    data, before = example(), result_of(view)
    columns = data.x, 1e5 * data.dalpha_had, 1e5 * data.err
    upload(page, "Upload data", "scaled.csv", csv_of("x,dalpha_had,err", *columns))
    assert "scaled.csv is not in use yet" in page.state.banner.message
    assert result_of(view) == before
    find(page, "The values are").value = 1e5
    assert settled(page).views["fit"].scene.values["P2/2"].value == pytest.approx(6911.8, abs=0.5)
    find(page, "Each value is").value = True
    assert settled(page).views["fit"].scene.fits.data.averaged


@pytest.mark.slow
def test_a_covariance_can_be_added_and_removed(page, view):
    cov = np.diag(example().err ** 2) + 1e-12
    upload(page, "Upload data", "data.csv", EXAMPLE)
    upload(page, "Add covariance", "cov.csv", csv_of("", *cov))
    find(page, "The matrix is").value = "total"
    assert np.allclose(settled(page).views["fit"].scene.fits.data.cov, cov, rtol=1e-12, atol=0)
    find(page, "Remove covariance").click()
    assert view.scene.fits.data == example()


@pytest.mark.slow
def test_the_x_range_can_leave_out_a_faulty_row(page, view):
    data = example()
    errors = np.append(data.err[:-1], 0)
    upload(
        page, "Upload data", "one.csv", csv_of("x,dalpha_had,err", data.x, data.dalpha_had, errors)
    )
    assert "err" in page.state.banner.message
    find(page.state.tray, "x range").value = "0.3, 0.9"
    assert view.scene.fits.data == data.between(0.3, 0.9)
    find(page.state.tray, "x range").value = "0.1, 0.9"
    assert view.scene.fits.data == data.between(0.1, 0.9)
    find(page, "Reset").click()
    assert (page.settings.source, page.state.banner.message) == ("toy", "")


@pytest.mark.slow
def test_a_real_table_with_an_x_range(page, view, outside_data):
    table = outside_data / "tables" / "dalpha_had_NSK_v2.9.csv"
    upload(page, "Upload data", table.name, table.read_bytes())
    find(page.state.tray, "x range").value = "0.2 0.93"
    assert len(settled(page).views["fit"].scene.fits.data) == 115
    assert view.scene.values["P2/2"].value == pytest.approx(6940.7, abs=1)


@pytest.mark.slow
def test_a_large_file_is_read_and_fitted_by_the_worker(page, view):
    data = Experiment(bins=450, normalisation=1e-5).toy(1)
    with page.state.lock:
        view.sidebar.control("data").take_file("large.csv", data_csv(data).encode())
        assert page.settings.data is None
    assert settled(page).views["fit"].scene.fits.data == data


def test_the_kernel_too_refuses_an_oversize_file(page):
    upload(page, "Upload data", "huge.csv", bytes(MAX_UPLOAD_BYTES + 1))
    assert "huge.csv is too large" in page.state.banner.message


@pytest.mark.slow
def test_an_r_table_becomes_the_truth(page, view):
    energy, ratio = np.array([0.3, 0.7, 0.8, 1.0, 5.0]), np.array([0.0, 4.0, 8.0, 1.0, 3.5])
    page.settings = Settings(truth="table")
    find(page, "Truth", ipw.Button).click()
    upload(page, "Upload R(s)", "r.csv", csv_of("sqrt_s,mine,theirs", energy, ratio, 2 * ratio))
    find(page, "Value column").value = "theirs"
    assert view.scene.true_value == pytest.approx(Truth.from_r_table(energy, 2 * ratio).a_mu())
    find(page, "Value column").value = "mine"
    assert view.scene.true_value == pytest.approx(Truth.from_r_table(energy, ratio).a_mu())


@pytest.mark.slow
def test_outside_points_from_a_file_narrow_the_envelope(page, view):
    page.settings = Settings(source="exact", outside="file")
    find(page, "Outside points", ipw.Button).click()
    value = Truth.named("paper")(-1.0) / 1e5
    upload(
        page, "Upload outside", "q.csv", csv_of("Q2,dalpha_had,err", [1], [value], [value / 100])
    )
    assert (view.scene.allowed.low, view.scene.allowed.high) == pytest.approx(
        (6965.8, 7022.9), abs=1
    )


@pytest.mark.slow
def test_save_then_open_gives_the_same_numbers(page, view):
    upload(page, "Upload data", "data.csv", EXAMPLE).state.change(seed=3, x_max=0.997)
    other = upload(Dashboard(), "Open", "analysis.json", download(settled(page), "Save"))
    assert other.settings == page.settings
    assert download(other, "↓ Results as JSON") == download(page, "↓ Results as JSON")
    assert json.loads(download(page, "↓ Results as JSON"))["seed"] == 3


@pytest.mark.parametrize(
    "settings",
    [
        Settings(),
        Settings(source="exact", m_rho=0.7, profile="custom", constraints="paper", p22_floor=0.1),
        Settings(truth="knt18", seed=5, outside="point", threshold=0.06, delta_chi2=4, bins=20),
        Settings(source="example", x_range=(0.3, 1), x_max=0.99, tail=66, approximants="P2/2"),
        Settings(source="file", data=Experiment(normalisation=1e-5, averaged=True).toy(2)),
        Settings(truth="table", truth_table=Truth.from_r_table([0.3, 0.78, 1, 3], [0, 9, 1, 2])),
    ],
)
@pytest.mark.slow
def test_the_python_prints_what_the_page_shows(settings, tmp_path):
    page = settled(Dashboard(settings))
    view = page.views["fit"]
    (tmp_path / "hvpade-data.csv").write_bytes(download(page, "↓ The data"))
    (tmp_path / "hvpade-analysis.json").write_bytes(download(page, "Save"))
    (tmp_path / "script.py").write_text(words(view.panels["python"].text.value), "utf-8")
    command = [sys.executable, "-X", "utf8", "script.py"]
    printed = subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")
    allowed = view.scene.allowed.with_tail(settings.tail, 0)
    assert f"Result: {result_of(view)}\nEnvelope: {allowed}\n" in printed
    assert all(str(value) in printed for value in view.scene.values.values())


@pytest.mark.slow
def test_excerpts_show_what_is_asked_for_and_share_nothing():
    one = settled(Excerpt("fit", ["headline"], controls=["luminosity"], source="exact"))
    two = settled(Excerpt("fit", ["poles"], controls=[]))
    find(one, "Luminosity").value = "1e9"
    assert (one.state.settings.luminosity, two.state.settings.luminosity) == (1e9, 1.5e7)
    assert [w.description for w in walk(one) if isinstance(w, ipw.Text)] == ["Luminosity (nb⁻¹)"]
    assert list(two.view.panels) == ["poles"]
    with pytest.raises(InputError, match="headline, extrapolation"):
        Excerpt("fit", ["nothing"])


@pytest.mark.slow
def test_fits_plot_in_one_line_and_their_figures_can_be_saved():
    figures = hvpade_app.plot(hvpade.fit(example()), 0.99, truth="nsk").figures
    assert list(figures) == ["data", "integrand", "poles", "convergence"]
    assert all(to_svg(figure).count("<path") > 10 for figure in figures.values())
