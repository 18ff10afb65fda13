"""What a visitor cannot do, tried on a server of our own."""

import json
import struct
import sys
from pathlib import Path

import psutil
import pytest
from websockets.exceptions import InvalidStatus

from hvpade_app.serving.messages import may_reach_kernel
from hvpade_app.serving.visitor_kernel import MAX_MEMORY_BYTES
from hvpade_app.text.lessons import notebook_folder
from servers import running
from visitor import BINARY_PROTOCOL, channel, request, visit

PRIVATE = ("Traceback", sys.prefix, str(notebook_folder().parent), "site-packages", "TOP SECRET")

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Started among private files, by a user whose own Jupyter settings must not apply."""
    home = tmp_path_factory.mktemp("home")
    for name in ("secret.txt", "secret.png", "secret.ipynb", "ipywidgets.py"):
        (home / name).write_text("TOP SECRET")
    (home / "voila.json").write_text('{"VoilaConfiguration": {"file_allowlist": [".*"]}}')
    spec = home / "jupyter" / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text('{"argv": ["no-such-python"], "display_name": "Other", "language": "python"}')
    env = {"JUPYTER_PATH": str(home / "jupyter"), "OPENBLAS_NUM_THREADS": "8"}
    command = [sys.executable, "-P", "-m", "hvpade_app"]
    with running("--port", "0", command=command, folder=home, env=env) as server:
        server.wait_for_solver()
        yield server


@pytest.fixture(scope="module")
def page(server):
    with visit(server, "/?theme=%22%3E%3Cscript%3Ealert(7)%3C/script%3E&template=reveal") as page:
        (page.process,) = server.kernels()
        yield page


def assert_nothing_private(text):
    assert [word for word in PRIVATE if word in text] == []


def test_the_page_holds_the_dashboard_and_nothing_of_the_server(page):
    assert "application/vnd.jupyter.widget-view+json" in page.text
    assert_nothing_private(page.text)
    assert "alert(7)" not in page.text
    assert "reveal" not in page.text
    assert "https://" not in page.text


def test_the_kernel_is_this_python_within_bounds(server, page):
    assert Path(page.process.cmdline()[0]) == Path(sys.executable)
    assert page.process.environ()["OPENBLAS_NUM_THREADS"] == "1"
    if sys.platform == "linux":
        assert page.process.parent() == server.fork_server()
        assert page.process.rlimit(psutil.RLIMIT_DATA)[1] <= MAX_MEMORY_BYTES
        assert page.process.nice() > min(page.process.parent().nice(), 18)


def test_the_server_listens_on_loopback_alone(server, page):
    processes = [psutil.Process(server.process.pid), page.process]
    sockets = [socket for process in processes for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}


@pytest.mark.parametrize(
    "path",
    [
        "/secret.txt",
        "/secret.ipynb",
        "/files/secret.png",
        "/tree",
        "/lab",
        "/login",
        "/api/contents",
        "/api/kernels",
        "/api/kernelspecs",
        "/api/sessions",
        "/api/terminals",
        "/api/kernels/00000000-0000-0000-0000-000000000000",
        "/voila/api/contents/dashboard.ipynb",
        "/voila/files/dashboard.ipynb",
        "/voila/files/secret.png",
        "/voila/render/secret.ipynb",
        "/voila/tree",
        "/voila/static/",
        "/voila/static/{climb}{home}/secret.txt",
        "/voila/static/{home}/secret.txt",
        "/voila/static/%00",
        "/voila/templates/lab",
        "/voila/templates/lab/static/{climb}{home}/secret.txt",
        "/voila/api/themes/{climb}{home}/secret.txt",
        "/voila/api/themes/{home}/secret.txt",
        "/voila/labextensions/anywidget/{climb}{home}/secret.txt",
    ],
)
def test_no_file_or_other_service_is_offered(server, path):
    response = request(server, path.format(climb="%2e%2e/" * 12, home=server.folder.as_posix()))
    assert response.status >= 400
    assert "Go to the dashboard" in response.text
    assert_nothing_private(response.text + str(response.headers) + response.reason)


@pytest.mark.parametrize(
    "path", ["/api/kernels", "/api/kernels/{}/restart", "/api/kernels/{}", "/api/shutdown", "/"]
)
def test_nothing_can_be_started_or_stopped_through_the_api(server, page, path):
    for method in ("POST", "PUT", "DELETE"):
        assert request(server, path.format(page.kernel), method).status in (403, 404, 405)
    assert server.kernels() == [page.process]


def test_another_website_gets_neither_a_page_nor_a_socket(server, page):
    assert request(server, Host="elsewhere.invalid").status == 403
    assert request(server, "/voila/static/voila.js", Host="elsewhere.invalid").status == 403
    assert request(server, "/voila/static/voila.js", Host="localhost:1").status == 200
    assert request(server, Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="image").status == 403
    with (
        pytest.raises(InvalidStatus, match="403"),
        channel(server, page.kernel, origin="http://elsewhere.invalid"),
    ):
        pass
    assert server.kernels() == [page.process]


@pytest.mark.parametrize("protocol", [BINARY_PROTOCOL, None])
def test_only_widget_messages_reach_the_kernel(server, page, tmp_path, protocol):
    mark = tmp_path / "ran"
    code = {"code": f"open({str(mark)!r}, 'w').close()", "silent": False, "cursor_pos": 4}
    new_widget = {
        f"_{part}_{key}": value
        for part, name in (("model", "ButtonModel"), ("view", "ButtonView"))
        for key, value in (
            ("name", name),
            ("module", "@jupyter-widgets/controls"),
            ("module_version", "2.0.0"),
        )
    }
    requests = ("execute", "complete", "inspect", "history", "debug", "usage", "shutdown")
    with channel(server, page.kernel, protocol, origin=server.url.rstrip("/")) as socket:
        refused = {
            socket.send(f"{kind}_request", code | {"restart": False}, on)
            for kind in (*requests, "create_subshell", "interrupt")
            for on in ("shell", "control")
        }
        opening = {"comm_id": "new", "target_name": "jupyter.widget"}
        refused.add(socket.send("comm_open", opening | {"data": {"state": new_widget}}))
        for junk in ("", "[]", "{", b"", b"\xff" * 16, struct.pack("<Q", 2**40)):
            socket.socket.send(junk)
        widgets = socket.widgets()
    assert len(widgets) > 10
    assert "new" not in widgets
    assert not refused & {message["parent_header"].get("msg_id") for message in socket.heard}
    assert not mark.exists()


def test_a_traceback_goes_to_the_terminal_and_not_to_the_visitor(server, page):
    with channel(server, page.kernel) as socket:
        widgets = socket.widgets()
        slider = next(key for key, state in widgets.items() if "Slider" in state["_model_name"])
        update = {"method": "update", "state": {"value": "no number"}, "buffer_paths": []}
        socket.ask("comm_msg", {"comm_id": slider, "data": update})
        socket.ask("comm_msg", {"comm_id": slider, "data": "no update"})
        server.wait_for_log("Traceback")
        socket.ask("kernel_info_request", {})
    assert_nothing_private(json.dumps(socket.heard, default=str))


def test_a_kernel_takes_only_a_few_sockets(server, page):
    def open_sockets(count):
        with channel(server, page.kernel) as socket:
            socket.ask("kernel_info_request", {})
            return count == 1 or open_sockets(count - 1)

    assert open_sockets(2)
    with pytest.raises(InvalidStatus, match="429"):
        open_sockets(5)


@pytest.mark.parametrize(
    ("changes", "allowed"),
    [
        ({}, True),
        ({"channel": "stdin"}, False),
        ({"channel": ["shell"]}, False),
        ({"header": {"msg_type": ["comm_msg"]}}, False),
        ({"header": None}, False),
        ({"header": {"msg_type": "comm_open"}}, False),
        ({"header": {"msg_type": "execute_request"}, "msg_type": "comm_msg"}, False),
    ],
)
def test_a_malformed_message_is_refused(changes, allowed):
    message = {"channel": "shell", "header": {"msg_type": "comm_msg"}, "content": {}}
    assert may_reach_kernel(json.dumps(message | changes), None) is allowed
