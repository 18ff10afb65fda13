"""Studies on a Dask cluster of two worker processes."""

import os
import time
from concurrent.futures import CancelledError

import numpy as np
import pytest
from distributed import Client, Event, LocalCluster

import hvpade
from servers import wait_until

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"dashboard_address": None, "local_directory": str(tmp_path_factory.mktemp("dask"))}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **options) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


def tasks(client):
    return len(client.cluster.scheduler.tasks)


def executed(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_a_cluster_gives_the_same_study(client):
    found = hvpade.study(toys=600, seed=3, executor=client.get_executor())
    for name, expected in hvpade.study(toys=600, seed=3).items():
        assert np.array_equal(found[name].values(), expected.values())


def test_cancelling_a_study_cancels_its_tasks(client):
    gate, before = Event(client=client), executed(client)
    busy = [client.submit(gate.wait, pure=False) for _ in range(2)]

    def cancel(_done, _total):
        if tasks(client) > 50:
            raise CancelledError

    with pytest.raises(CancelledError):
        hvpade.study(toys=50_000, constraints="free", executor=client, progress=cancel)
    wait_until(lambda: tasks(client) == len(busy), "the scheduler to forget the tasks")
    gate.set()
    client.gather(busy)
    assert executed(client) - before == len(busy)


def test_a_worker_that_dies_costs_no_toy(client):
    killed = []

    def kill_one(done, total):
        if 0 < done < total and not killed:
            killed.append(min(client.run(os.getpid).values()))
            os.kill(killed[0], 9)
            time.sleep(0.1)

    arguments = {"toys": 3000, "constraints": "free", "approximants": ["P1/1", "P2/2"], "seed": 3}
    found = hvpade.study(executor=client, progress=kill_one, **arguments)
    assert killed
    for name, expected in hvpade.study(**arguments).items():
        assert np.array_equal(found[name].chi2, expected.chi2)
