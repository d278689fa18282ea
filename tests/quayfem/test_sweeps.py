"""Sweeps in real processes, local and on a Dask scheduler on loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from itertools import product
from pathlib import Path
from unittest.mock import Mock

import pandas as pd
import psutil
import pytest

import quayfem
from quayfem.sweeps import reuse
from quayfem.sweeps.columns import Status
from quayfem.sweeps.running import _Waiting
from quayfem.sweeps.store import Store
from quayfem.sweeps.task import CODE_VERSION, Task, code_digest
from quayfem.sweeps.worker import run

WALL_FILE = Path(__file__).parents[1] / "data/small-wall.toml"
WALL = quayfem.load(WALL_FILE)
WIDTH, LOAD = "structure.courses.0.width", "surcharge.pressure"
BOX = {
    "format": 1,
    "structure": {"type": "caisson", "length": 5.0, "width": 5.0, "height": 5.0, "base_slab": 0.4}
    | {"cells_along": 1, "cells_across": 1, "front_wall": 0.3, "back_wall": 0.3, "side_wall": 0.3},
    "concrete": {"grade": "C35"},
    "stages": {"floating": {}},
    "mesh": {"size": 1.0},
}
QUAY = WALL.with_values(
    {
        "structure": BOX["structure"] | {"base_level": WALL.structure.base_level, "width": 6.0},
        "mesh.size": 1.0,
    }
    | {"crown_wall": None, "cell_fill.material": "rubble", "stability.reliability": False}
    | {"mooring.force": 100.0, "temperature": {"gradient": 5.0, "members": ["front_wall"]}}
).to_dict()
# No __main__ guard. It logs each analysis, and stalls at the fourth load while the file `stall` exists.
SCRIPT = """\
import os, time, quayfem

model = quayfem.load("wall.toml")

def logged(result):
    load = result.model.surcharge.pressure
    assert result.model.structure == model.structure
    while load == 40 and os.path.exists("stall"):
        open("stalled", "w").close()
        time.sleep(0.05)
    with open("log", "a") as log:
        print(load, os.environ["NUMBA_NUM_THREADS"], os.environ["OPENBLAS_NUM_THREADS"], file=log)
    return 2 * load

quayfem.sweep(model, {"surcharge.pressure": "10:50:10"}, measures={"twice": logged},
              folder="out", jobs=1, report=False)
"""


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def stored(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder, "variants").glob("*.json")}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("扫描 结果")
    model = WALL.with_values({"title": "<script>alert(1)</script>"})
    arguments = {
        "vary": {WIDTH: [6.4, 7.0, 6400], LOAD: "20,30"},
        "measures": {"note": lambda result: "=1+1", "checks": lambda result: len(result.checks)},
        "folder": folder,
        "jobs": 2,
    }
    return model, arguments, quayfem.sweep(model, **arguments)


def test_rows_equal_single_analyses(swept):
    model, _, table = swept
    assert list(table.columns[:3]) == [WIDTH, LOAD, "status"]
    for (_, row), (width, load) in zip(table.head(4).iterrows(), product([6.4, 7.0], [20, 30]), strict=True):
        result = quayfem.analyse(model.with_values({WIDTH: width, LOAD: load}))
        assert (row[WIDTH], row[LOAD], row["status"], row["passed"]) == (width, load, "ok", result.passed)
        assert row["concrete_m3"] == pytest.approx(12 * 2.5 * (width + 3.0))
        assert row["checks"] == len(result.checks)
        assert row["beta"] == pytest.approx(min(entry["beta"] for entry in result.summary()["reliability"]))
        for check in result.checks:
            assert row[f"utilisation.{check.name}"] == pytest.approx(check.utilisation)
    assert table["status"][4:].str.startswith(f"invalid: {WIDTH}: must be at most").all()
    assert not table["passed"][4:].any()
    assert table.attrs["statuses"] == [Status.INVALID, Status.OK]


def test_text_stays_text_in_the_files(swept):
    _, arguments, table = swept
    folder = arguments["folder"]
    saved = pd.read_csv(folder / "sweep.csv")
    assert list(saved.columns) == list(table.columns)
    assert (table["note"][0], saved["note"][0]) == ("=1+1", "'=1+1")
    page = (folder / "sweep.html").read_text(encoding="utf-8")
    assert "<script>" not in page and "&lt;script&gt;" in page and "data:image/png" in page


def test_only_what_changed_is_done_again(swept):
    model, arguments, table = swept
    arguments, before = arguments | {"report": False}, stored(arguments["folder"])
    pd.testing.assert_frame_equal(quayfem.sweep(model, **arguments), table)
    assert stored(arguments["folder"]) == before and len(before) == 6
    changed = arguments["measures"] | {"checks": lambda result: -len(result.checks)}
    again = quayfem.sweep(model, **arguments | {"measures": changed, "vary": {WIDTH: [6.4], LOAD: [20]}})
    assert again["checks"][0] == -table["checks"][0]


def test_a_folder_is_never_mixed(swept, tmp_path):
    model, arguments, _ = swept
    before = (arguments["folder"] / "sweep.csv").read_bytes()
    with pytest.raises(quayfem.ModelError, match="another model, which differs in bed"):
        quayfem.sweep(model.with_values({"bed.modulus": 2e5}), **arguments)
    assert (arguments["folder"] / "sweep.csv").read_bytes() == before
    (tmp_path / "sweep.csv").write_text("mine")
    with pytest.raises(quayfem.ModelError, match="no sweep wrote"):
        quayfem.sweep(model, {LOAD: [1]}, folder=tmp_path)
    with pytest.raises(quayfem.ModelError, match="did you mean"):
        quayfem.sweep(model, {"surcharge.presure": [1]}, folder=tmp_path / "new")
    assert [path.name for path in tmp_path.iterdir()] == ["sweep.csv"]


def test_a_folder_of_format_1_goes_on_and_a_later_one_is_refused(tmp_path):
    folder = shutil.copytree(WALL_FILE.with_name("sweep-format-1"), tmp_path / "sweep")
    kept, mark = stored(folder), json.loads((folder / "sweep.json").read_bytes())
    model = quayfem.Model.from_dict(mark["model"])
    store = Store(folder, model.to_dict(), {})
    row = store.get(Task(model.to_dict(), {LOAD: 30}, version="0.1.0")).row
    assert row["concrete_m3"] == pytest.approx(12 * 2.5 * 7) and stored(folder) == kept
    # The row of the earlier code stays, and is not taken for today's.
    table = quayfem.sweep(model, {LOAD: [30]}, folder=folder, jobs=1, report=False)
    assert table["concrete_m3"][0] == pytest.approx(12 * 2.5 * 7)
    assert kept.items() < stored(folder).items()
    (folder / "sweep.json").write_text(json.dumps(mark | {"format": 2}))
    with pytest.raises(quayfem.ModelError, match="format 2"):
        quayfem.sweep(model, {LOAD: [30]}, folder=folder)


def test_the_codes_digest_follows_sources_and_tables_and_nothing_else(tmp_path):
    def digest_with(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
        return code_digest(tmp_path)

    edits = [("femcore/a/b.py", b"1\n"), ("loads/c.csv", b"1\n"), ("femcore/a/b.py", b"2\n")]
    digests = [digest_with(*edit) for edit in edits]
    assert len(set(digests)) == 3
    for name in ("loads/c.csv", "loads/__pycache__/d.pyc", "loads/.backup/c.csv", "tests/e.py"):
        assert digest_with(name, b"1\r\n") == digests[-1]
    assert Task(BOX, {}).version == CODE_VERSION
    assert CODE_VERSION.endswith(code_digest(Path(quayfem.__file__).parents[1]))


def test_a_variant_that_runs_out_of_memory_says_what_to_do(monkeypatch):
    with monkeypatch.context() as short:
        short.setattr("quayfem.analysis.pipeline.run_analysis", Mock(side_effect=MemoryError))
        status = run(Task(WALL.to_dict(), {})).row["status"]
    assert status.startswith("crashed: out of memory") and "coarser mesh" in status
    assert run(Task(WALL.to_dict(), {})).row["status"] == "ok"


def test_a_worker_keeps_its_environment_and_takes_one_thread():
    script = (
        "import os; from quayfem.sweeps import task, worker; before = dict(os.environ)\n"
        "worker.work(task.Task({}, {})); import numba\n"
        "assert os.environ == before and numba.config.NUMBA_NUM_THREADS == 1"
    )
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_NUM_THREADS"}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 0


def test_a_deadly_variant_is_one_row(tmp_path):
    def measure(result):
        load = result.model.surcharge.pressure
        return os._exit(1) if load == 20 else 1 / (load - 30)

    table = quayfem.sweep(
        WALL, {LOAD: [20, 30, 40]}, measures={"m": measure}, jobs=1, folder=tmp_path, report=False
    )
    assert table["status"][0].startswith("crashed: its process died")
    assert "the measure m failed: ZeroDivisionError" in table["status"][1]
    assert (table["status"][2], table["m"][2]) == ("ok", 0.1)
    assert len(stored(tmp_path)) == 1  # the other two are tried again


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_a_plain_script_goes_on_after_ctrl_c_and_sigkill(tmp_path):
    (tmp_path / "wall.toml").write_bytes(WALL_FILE.read_bytes())
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "stall").touch()
    command, options = [sys.executable, "script.py"], {"cwd": tmp_path, "stderr": subprocess.DEVNULL}
    options["env"] = os.environ | {"NUMBA_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    for stop in (signal.SIGKILL, signal.SIGINT):
        with subprocess.Popen(command, **options) as script:
            try:
                until((tmp_path / "stalled").exists)
                workers = psutil.Process(script.pid).children(recursive=True)
                script.send_signal(stop)
                assert script.wait(60) != 0
            finally:
                script.kill()
        until(lambda: not any(map(is_alive, workers)))  # noqa: B023
        (tmp_path / "stalled").unlink()
        assert len(stored(tmp_path / "out")) == 3
    (tmp_path / "stall").unlink()
    subprocess.run(command, check=True, **options)
    assert (tmp_path / "log").read_text().splitlines() == [f"{load}.0 1 1" for load in range(10, 60, 10)]
    table = pd.read_csv(tmp_path / "out/sweep.csv")
    assert list(table["twice"]) == [20, 40, 60, 80, 100]


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_variants_that_differ_in_loads_share_a_mesh_and_nothing_else():
    meshes = []
    measures = {"mesh": lambda result: meshes.append(result.fields.mesh)}
    ballast = "stages.floating.ballast_depth"
    variants = [{ballast: 0.0}, {ballast: 0.5}, {"structure.width": 6.0}, {ballast: 0.5}]
    rows = [run(Task(BOX, values, measures)).row for values in variants]
    assert [row["status"] for row in rows] == ["ok"] * 4
    assert meshes[1] is meshes[0] and meshes[3] is not meshes[0] and meshes[2] is not meshes[1]
    assert any(name.startswith("design_ratio.") for name in rows[1])
    assert rows[1] == rows[3] and rows[1] != pytest.approx(rows[0])


@pytest.mark.parametrize(
    "values",
    [
        {LOAD: 45.0},
        {"surcharge.strips": [{"pressure": 50.0, "distance": 6.5, "width": 0.2}]},
        {"mooring.force": 150.0},
        {"temperature.gradient": 8.0},
        {"bed.modulus": 2e4},
    ],
)
def test_only_changed_load_cases_are_solved_again_and_no_digit_tells(values, monkeypatch):
    counts, solve = [], reuse.solve_cases
    monkeypatch.setattr(reuse, "solve_cases", lambda *given: counts.append(len(given[1])) or solve(*given))
    reuse.forget_solvers()
    alone = run(Task(QUAY, values))
    reuse.forget_solvers()
    before, after = run(Task(QUAY, {})), run(Task(QUAY, values))
    assert alone.status is Status.OK and after == alone != before
    again = sum(counts[2:])
    assert (
        again == counts[0]
        if "bed.modulus" in values
        else bool(again) != (LOAD in values) and again < counts[0]
    )


def test_a_measure_gets_a_result():
    row = run(Task(WALL.to_dict(), {}, {"whole": lambda result: isinstance(result, quayfem.Result)})).row
    assert row["whole"] is True


def test_each_lane_keeps_to_its_mesh():
    waiting, meshes = _Waiting(), "abcabcabc"
    for index, mesh in enumerate(meshes):
        waiting.add(index, mesh)
    taken = [waiting.take(turn % 2) for turn in range(9)]
    assert sorted(taken) == list(range(9))
    assert ["".join(meshes[i] for i in taken[lane::2]) for lane in (0, 1)] == ["aaacc", "bbbc"]


def test_a_worker_of_another_version_stops_the_sweep():
    with pytest.raises(quayfem.ModelError, match="a worker has quayfem"):
        run(Task(BOX, {}, version="0.0.0"))


def test_dask_gives_the_same_table_and_outlives_a_worker(swept, tmp_path):
    distributed = pytest.importorskip("distributed")
    model, arguments, local = swept
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, protocol="tcp", scheduler_port=0, **loopback) as cluster:
        address, homes = cluster.scheduler_address, [tmp_path / "a", tmp_path / "b"]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = []
        try:
            for home in homes:
                home.mkdir()
                workers.append(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))
            with distributed.Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
                options = {"folder": tmp_path / "out", "jobs": None, "scheduler": address, "report": False}
                pd.testing.assert_frame_equal(quayfem.sweep(model, **arguments | options), local)

                (homes[0] / "doomed").touch()
                measures = {"pid": lambda result: os._exit(1) if os.path.exists("doomed") else os.getpid()}
                table = quayfem.sweep(model, {LOAD: [10, 20, 30]}, measures=measures, scheduler=client)
                assert Counter(table["pid"]) == {workers[1].pid: 3}
                assert workers[0].wait(60) == 1 and client.status == "running"
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
