"""Ports, places, proxies, compiling and stopping."""

import asyncio
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest
from click.testing import CliRunner

import hvpade
from hvpade import InputError
from hvpade_app import Settings
from hvpade_app.cli import main
from hvpade_app.serving import address
from hvpade_app.serving.address import Address, listen
from hvpade_app.serving.kernels import VisitorKernels, VisitorPython
from hvpade_app.serving.lab import copy_notebooks
from hvpade_app.settings.inputs import data_of
from hvpade_app.text.lessons import notebook_folder
from servers import COMPILER, HVPADE, PATIENCE, is_at_work, running, wait_until, words_of
from visitor import channel, request, visit

PROXY = "https://hub.invalid/user/me/hvpade/"
# As a script starts a job in the background: with Ctrl-C ignored.
IN_THE_BACKGROUND = ("sh", "-c", 'trap "" INT; exec "$@"', "sh", *HVPADE)


def assert_all_ended(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert processes
    wait_until(lambda: all(map(ended, processes)), f"the end of {processes}", 30)


@pytest.mark.slow
def test_places_are_bounded_private_and_freed_and_ctrl_c_leaves_nothing():
    with running("--port", "0", "--max-visitors", "2", command=IN_THE_BACKGROUND) as server:
        server.wait_for_solver()
        with visit(server) as first:
            with visit(server) as second:
                full = request(server)
                assert (full.status, full.getheader("Refresh")) == (503, "10")
                assert "The room is full" in full.text
                with channel(server, first.kernel) as one, channel(server, second.kernel) as other:
                    assert not set(one.widgets()) & set(other.widgets())
            assert len(server.kernels()) == 1
            with ThreadPoolExecutor(4) as rush:
                statuses = sorted(page.status for page in rush.map(request, [server] * 4))
            assert statuses == [200, 503, 503, 503]
        children = server.children()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE) == 0
        assert_all_ended(children)
        assert "Traceback" not in server.log


@pytest.mark.slow
def test_behind_a_proxy_and_terminated():
    with running("dashboard", "--port", "0", "--proxy-url", PROXY) as server:
        server.wait_for_solver()
        server.wait_for_log(f"Anyone who can reach {PROXY}")
        for prefix in ("/", "/user/me/hvpade/"):
            assert (
                request(server, prefix + "voila/static/voila.js", Host="hub.invalid").status == 200
            )
        assert request(server, Host="other.invalid").status == 403
        page = request(server, "/user/me/hvpade/", Host="hub.invalid")
        assert 'src="/user/me/hvpade/voila/static/voila.js"' in page.text
        with channel(server, page.kernel, origin="https://hub.invalid") as socket:
            assert socket.widgets()
            children = server.children()
            server.process.terminate()
            assert server.process.wait(PATIENCE) == 0
        assert_all_ended(children)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks kernels")
@pytest.mark.slow
def test_pages_open_without_the_fork_server_and_a_killed_server_leaves_nothing(tmp_path):
    for forking in (True, False):
        with running("--port", "0", env={"TMPDIR": str(tmp_path)}) as server:
            server.wait_for_solver()
            fork_server = server.wait_for(server.fork_server, "the fork server")
            if not forking:
                fork_server.kill()
            page = request(server, "/?x_max=0.99")
            with channel(server, page.kernel) as socket:
                assert "x_max=0.99" in str(socket.widgets())
                assert (server.kernels()[0].parent() == fork_server) is forking
                children = server.children()
                server.process.kill()
            assert_all_ended(children)


@pytest.mark.slow
def test_lab_needs_its_token_runs_this_python_and_ctrl_c_leaves_nothing(tmp_path):
    other = tmp_path / "kernels" / "python3" / "kernel.json"
    other.parent.mkdir(parents=True)
    other.write_text('{"argv": ["no-such-python"], "display_name": "Other", "language": "python"}')
    env = {"JUPYTER_TOKEN": "secret", "JUPYTER_PATH": str(tmp_path)}
    arguments = ("lab", "--port", "0", "--dir", "mine")
    with running(*arguments, command=IN_THE_BACKGROUND, folder=tmp_path, env=env) as server:
        assert (tmp_path / "mine" / "dashboard.ipynb").is_file()
        assert request(server, "/api/kernels", "POST").status == 403
        assert request(server, "/api/kernels", "POST", Authorization="token secret").status == 201
        (kernel,) = server.kernels()
        assert kernel.cmdline()[0] == sys.executable
        children = server.children()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE) == 0
        assert_all_ended(children)


@pytest.mark.slow
def test_visitors_get_their_page_during_one_compilation_which_ends_with_the_server(tmp_path):
    def compilers():
        return [child for child in server.children() if COMPILER in words_of(child)]

    env = {"HVPADE_CACHE": str(tmp_path), "HVPADE_COMPILER": "background"}
    with running("--port", "0", env=env) as server:
        (compiler,) = server.wait_for(compilers, "the compiler")
        wait_until(lambda: is_at_work(compiler), "the compiler to begin")
        compiler.suspend()
        with visit(server) as page, channel(server, page.kernel) as socket:
            value = f"{hvpade.envelope(data_of(Settings())).a_mu().value:.0f}"
            wait_until(lambda: value in str(socket.widgets()), "the first result")
            assert compilers() == [compiler]
        assert not list(tmp_path.glob("*.code"))
        children = server.children()
    assert_all_ended(children)


@pytest.mark.skipif(sys.platform == "win32", reason="needs ulimit")
@pytest.mark.slow
def test_a_low_limit_on_open_files_is_raised_or_else_shrinks_the_room():
    def under(limit):
        return ("sh", "-c", f'ulimit {limit}; exec "$@"', "sh", *HVPADE)

    with running("--port", "0", "--max-visitors", "4", command=under("-Sn 40")) as server:
        assert "room for" not in server.log
        with ExitStack() as open_pages:
            for _ in range(4):
                page = open_pages.enter_context(visit(server))
                assert open_pages.enter_context(channel(server, page.kernel)).widgets()
    with running("--port", "0", command=under("-n 80")) as server:
        assert "room for 2 visitors, not 30" in server.log
        with visit(server), visit(server) as second, channel(server, second.kernel) as socket:
            assert socket.widgets()
            assert request(server).status == 503


def test_a_kernel_is_ended_when_its_page_vanishes_or_it_dies(tmp_path):
    async def until_gone(kernels, kernel):
        async with asyncio.timeout(PATIENCE):
            while kernel in kernels:
                await asyncio.sleep(0.05)

    async def scenario():
        kernels = VisitorKernels(
            kernel_spec_manager=VisitorPython(),
            connection_dir=str(tmp_path),
            root_dir=str(tmp_path),
            seconds_to_connect=0.2,
            seconds_to_reconnect=0.2,
        )
        attended, abandoned = [await kernels.start_kernel() for _ in range(2)]
        kernels.loading.clear()
        kernels.connected(attended)
        caretaker = asyncio.create_task(kernels.end_abandoned())
        try:
            await until_gone(kernels, abandoned)
            assert await kernels.get_kernel(attended).is_alive()
            psutil.Process(kernels.get_kernel(attended).provisioner.pid).kill()
            await until_gone(kernels, attended)
        finally:
            caretaker.cancel()
            await kernels.shutdown_all(now=True)

    asyncio.run(scenario())


@pytest.mark.slow
def test_a_busy_port_is_passed_over_unless_it_was_asked_for(monkeypatch, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        monkeypatch.setattr(address, "FIRST_PORT", port)
        with listen("127.0.0.1", None) as taken:
            assert port < taken.getsockname()[1] < port + 50
        for command in ([], ["lab", "--dir", str(tmp_path)]):
            result = CliRunner().invoke(main, [*command, "--port", str(port), "--no-browser"])
            assert result.exit_code == 2
            assert f"Port {port} is busy" in result.stderr


def test_only_an_exposed_server_warns_and_answers_to_any_name():
    private, public = Address("127.0.0.1", 80), Address("0.0.0.0", 80)
    assert (private.warning(), Address("::1", 80).warning()) == ("", "")
    assert "no password" in public.warning()
    assert public.url == private.url == "http://127.0.0.1:80/"
    assert public.answers_to("teacher.invalid")
    assert [private.answers_to(name) for name in ("localhost", "[::1]", "127.0.0.1.invalid")] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("url", ["", "hub.invalid/x", "ftp://hub.invalid", 'http://a/"><b>'])
def test_a_bad_proxy_url_is_refused(url):
    with pytest.raises(InputError, match="--proxy-url"):
        Address("127.0.0.1", 80, url)


def test_lab_copies_what_is_missing_and_keeps_what_was_edited(tmp_path):
    shipped = {path.name: path.read_bytes() for path in notebook_folder().glob("*.ipynb")}
    folder = tmp_path / "new" / "folder"
    assert copy_notebooks(folder) == []
    edited, deleted, *_ = shipped
    (folder / edited).write_bytes(b"mine")
    (folder / deleted).unlink()
    assert copy_notebooks(folder) == [edited]
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == shipped | {
        edited: b"mine"
    }
