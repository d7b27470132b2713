"""Work on other processes: the results are the same, and an interruption loses nothing."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

from verify import smoothness_range
from verify.explore.atlas import cells_for, run_atlas

COMMAND = [sys.executable, "-m", "verify"]
RANGE = ["range", "dual-quinary", "--over=w=-5:5", "--smoothness=1", "--json"]
BATCH = ["audit", "dd6", "cantor", "daubechies-3", "dual-quinary", "no-such-scheme", "--json"]
ATLAS = ["atlas", "--arity=3..5", "--reproduce=1..2", "--lengths=2", "--effort=60"]


def output_of(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True).stdout


def wait_until(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    raise TimeoutError


@pytest.mark.parametrize("arguments", [RANGE, BATCH], ids=["range", "audit"])
def test_results_do_not_depend_on_the_number_of_processes(arguments):
    assert json.loads(output_of(*arguments, "--jobs=1")) == json.loads(output_of(*arguments, "--jobs=3"))


def test_any_executor_serves():
    arguments = ("four-point", {"w": ("1/100", "1/10")}, 1)
    with ThreadPoolExecutor(2) as threads:
        assert smoothness_range(*arguments, executor=threads) == smoothness_range(*arguments)


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_results(tmp_path):
    cells = cells_for([3, 4, 5], [1, 2], 2, 60)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, local_directory=tmp_path) as cluster, Client(cluster) as client:
        victim, killed_at = next(iter(client.run(os.getpid).values())), []

        def kill_one_worker(done, total):
            if not killed_at:
                os.kill(victim, signal.SIGKILL)
                killed_at.append(done)

        on_cluster = run_atlas(tmp_path / "cluster.jsonl", cells, client.get_executor(pure=False), kill_one_worker)
        for arguments in (RANGE, BATCH):
            assert json.loads(output_of(*arguments, "--scheduler", cluster.scheduler_address)) == json.loads(
                output_of(*arguments)
            )
    assert killed_at[0] < len(cells)
    assert on_cluster == run_atlas(tmp_path / "local.jsonl", cells, None)


def test_ctrl_c_exits_cleanly_and_the_atlas_resumes(tmp_path):
    path, whole = tmp_path / "atlas.jsonl", tmp_path / "whole.jsonl"
    slow = [*COMMAND, *ATLAS, "--lengths=30", "--jobs=2", "-o", path]
    with subprocess.Popen(
        slow,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_until(lambda: path.exists() and path.read_text().count("\n") > 2)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, "interrupted\n")
    finished = set(path.read_text().splitlines())
    output_of(*ATLAS, "-o", path)
    output_of(*ATLAS, "-o", whole, "--jobs=1")
    assert set(path.read_text().splitlines()) == finished | set(whole.read_text().splitlines())


def test_a_batch_shows_progress_on_a_terminal():
    reader, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    result = subprocess.run(
        [*COMMAND, "audit", "dd4", "cantor", "--json"], stdout=subprocess.PIPE, stderr=terminal, env=environment
    )
    assert b"auditing" in os.read(reader, 65536)
    assert len(json.loads(result.stdout)["schemes"]) == 2
    os.close(reader)
    os.close(terminal)
