"""Real browsers, and the real servers for them to visit.

@pytest.mark.firefox  # as well as in Chromium
def test_something(page, voila):
    page.goto(voila.url + "?x_max=0.99")

def test_in_a_notebook(page, open_in_lab):
    open_in_lab("dashboard.ipynb")
"""

import re
import secrets
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from servers import CHROMIUM_FLAGS, find_chromium, find_firefox, running, wait_until

TIMEOUT_MS = 90_000
# Or Firefox opens each saved PDF in a tab, in front of the page.
NO_VIEWER = {"pdfjs.disabled": True}
expect.set_options(timeout=TIMEOUT_MS)


def pytest_generate_tests(metafunc):
    if "browser" in metafunc.fixturenames:
        both = metafunc.definition.get_closest_marker("firefox")
        names = ["chromium", "firefox"] if both else ["chromium"]
        metafunc.parametrize("browser", names, indirect=True, scope="module")


@pytest.fixture(scope="module")
def browser(request, tmp_path_factory):
    name = request.param
    find, options = {
        "chromium": (find_chromium, {"args": CHROMIUM_FLAGS}),
        # This channel drives an ordinary Firefox, through WebDriver BiDi.
        "firefox": (find_firefox, {"channel": "moz-firefox", "firefox_user_prefs": NO_VIEWER}),
    }[name]
    if not find():
        pytest.skip(f"no {name}: put one on PATH, or name it in HVPADE_{name.upper()}")
    # Playwright keeps an event loop running, which must be gone before other tests start theirs.
    with sync_playwright() as playwright:
        folder = tmp_path_factory.mktemp("downloads")
        launched = playwright[name].launch(executable_path=find(), downloads_path=folder, **options)
        launched.downloads = folder
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def own_servers():
    """The host and port of each server that a page may reach."""
    return set()


@pytest.fixture(scope="session")
def voila(own_servers):
    """`hvpade dashboard`, with its solver compiled."""
    with running("dashboard", "--port", "0") as server:
        own_servers.add(urlsplit(server.url).netloc)
        server.wait_for_solver()
        yield server


@pytest.fixture(scope="session")
def lab(own_servers):
    """`hvpade lab`. Its notebooks are in `lab.notebooks`, where a test may put its own."""
    token = secrets.token_hex()
    with running("lab", "--port", "0", env={"JUPYTER_TOKEN": token}) as server:
        own_servers.add(urlsplit(server.url).netloc)
        server.token, server.notebooks = token, server.folder / "hvpade-notebooks"
        server.wait_for_solver()
        yield server


@pytest.fixture
def new_page(browser, own_servers):
    """Opens pages, each as a separate visitor, with any of Playwright's context options.

    Requests to other servers are blocked and listed in `page.outside_requests`, and uncaught
    script errors in `page.errors`. The test fails if it leaves anything in either.
    """
    pages = []

    def is_outside(url):
        return url.startswith(("http", "ws")) and urlsplit(url).netloc not in own_servers

    def open_page(**options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        context.set_default_timeout(TIMEOUT_MS)
        page = context.new_page()
        page.errors, page.outside_requests = [], []
        page.on("pageerror", lambda error: page.errors.append(error.stack or error.message))

        def block(route):
            page.outside_requests.append(route.request.url)
            route.abort()

        context.route(is_outside, block)
        pages.append(page)
        return page

    yield open_page
    found = [entry for page in pages for entry in page.errors + page.outside_requests]
    for page in pages:
        page.context.close()
    assert not found


@pytest.fixture
def page(new_page):
    """One visitor at 1366×768."""
    return new_page()


@pytest.fixture
def open_in_lab(page, lab):
    """Opens a notebook of `lab` on `page`, runs every cell, and waits until they have run."""

    def run(name):
        workspace = secrets.token_hex(4)
        page.goto(f"{lab.url}lab/workspaces/{workspace}/tree/{name}?token={lab.token}")
        idle = page.get_by_text("Python 3 (hvpade) | Idle")
        started = page.locator(".jp-InputPrompt").filter(has_text=re.compile(r"\[[*\d]+\]"))

        def run_all():
            # JupyterLab ignores the command for a moment after its kernel first reports.
            idle.wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
            page.wait_for_timeout(1000)
            return started.count()

        wait_until(run_all, "the cells to start")
        expect(started.filter(has_text="*")).to_have_count(0)
        idle.wait_for()
        return page

    yield run
    headers = {"Authorization": f"token {lab.token}"}
    for session in page.request.get(f"{lab.url}api/sessions", headers=headers).json():
        page.request.delete(f"{lab.url}api/sessions/{session['id']}", headers=headers)
