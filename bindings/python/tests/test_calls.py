"""Arguments, interrupts and the command."""

import math
import os
import pickle
import pty
import signal
import subprocess
import sys
import threading

import adaro
import pytest
from pytest import approx


@pytest.fixture
def facilities(root):
    return adaro.Problem(root / "examples/facilities.lp")


@pytest.mark.parametrize(
    "setting",
    [
        {"gap": -1},
        {"gap": "small"},
        {"gap": None},
        {"time_limit": -1},
        {"time_limit": math.nan},
        {"threads": -1},
        {"threads": 1.5},
        {"threads": 10**30},
        {"method": "best"},
        {"start": [1, 2]},
        {"recourse": "y*"},
    ],
)
def test_bad_settings_are_named(facilities, setting):
    with pytest.raises(adaro.InputError, match=next(iter(setting)).replace("_", " ")):
        adaro.solve(facilities, **setting)


def test_settings_reach_the_solver(facilities):
    assert adaro.solve(facilities, time_limit=0).stop == "time_limit"
    assert adaro.solve(facilities, time_limit=math.inf, method="ddbd", threads=2).objective == approx(33680, rel=1e-4)


def test_bad_plans_are_named(facilities):
    plan = adaro.solve(facilities).first_stage
    for faulty, message in [
        ({"open1": 1}, "no value for `open2`"),
        (plan | {"sise1": 1}, "did you mean `size"),
        (plan | {"size1": None}, "`size1` must be a number"),
        (plan | {"size1": math.inf}, "`size1`"),
        (list(plan.values()), "a result or a dict"),
        (adaro.solve(facilities, time_limit=0), "holds no plan"),
    ]:
        with pytest.raises(adaro.InputError, match=message):
            adaro.check(facilities, faulty)


def test_bad_models_are_typed_errors(root, tmp_path):
    with pytest.raises(adaro.FileError, match="absent.lp"):
        adaro.solve(tmp_path / "absent.lp")
    with pytest.raises(adaro.InputError, match="dict"):
        adaro.solve({}, recourse="y*")
    bare = tmp_path / "bare.lp"
    bare.write_text((root / "examples/facilities.lp").read_text())
    with pytest.raises(adaro.InputError, match="no stages"):
        adaro.solve(bare)
    with pytest.raises(adaro.InputError) as caught:
        adaro.solve(bare, recourse="z*")
    assert pickle.loads(pickle.dumps(caught.value)).name == "z*"


def test_other_threads_run_during_a_solve(endless):
    # With no forced switches, the other thread gets a turn only if the solve gives the GIL up.
    interval, is_solving = sys.getswitchinterval(), threading.Event()
    problem, seen = adaro.Problem(endless["model"]), []
    other = threading.Thread(target=lambda: seen.append(is_solving.wait()))
    other.start()
    sys.setswitchinterval(1000)
    try:
        is_solving.set()
        adaro.solve(**endless | {"model": problem}, time_limit=0.5)
        assert seen == [True]
    finally:
        sys.setswitchinterval(interval)
        other.join()


def interrupt_once_drawn(program, wanted):
    """Runs a program with a terminal as its standard error, and presses Ctrl-C once `wanted` has been drawn there."""
    screen, terminal = pty.openpty()
    program = f"import adaro, signal; signal.signal(signal.SIGINT, signal.default_int_handler); {program}"
    environment = os.environ | {"COLUMNS": "200"}
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=terminal, text=True, env=environment
    ) as child:
        os.close(terminal)
        try:
            drawn = b""
            while not wanted(drawn):
                drawn += os.read(screen, 1024)
            child.send_signal(signal.SIGINT)
            return child.communicate(timeout=120)[0]
        finally:
            child.kill()
            os.close(screen)


def test_ctrl_c_returns_the_best_proved_result(endless):
    program = f"r = adaro.solve(**{endless}); print(r.status, r.stop, r.bound <= r.objective)"
    assert interrupt_once_drawn(program, lambda drawn: b"%" in drawn) == "feasible interrupted True\n"


def test_ctrl_c_ends_a_sweep(endless):
    # The first budget is about the file's own. A small one would be solved before the signal arrives.
    program = (
        f"s = adaro.sweep(constraint='budget*', budgets=[53, 60], **{endless}); print(s.budgets, s.results[0].stop)"
    )
    assert interrupt_once_drawn(program, lambda drawn: b"round" in drawn) == "[53.0] interrupted\n"


def test_nothing_is_drawn_outside_a_terminal(endless, capfd):
    adaro.solve(**endless, time_limit=0.3)
    assert capfd.readouterr() == ("", "")


def test_no_tool_is_needed(root):
    blocked = dict.fromkeys(["gurobipy", "pyomo", "pulp", "matplotlib"])
    program = f"import sys; sys.modules.update({blocked}); import adaro; print(adaro.solve(sys.argv[1]))"
    printed = subprocess.check_output([sys.executable, "-c", program, root / "examples/facilities.lp"], text=True)
    assert "33680" in printed


def test_the_command_has_its_exit_codes(command, root):
    model = root / "examples/facilities.lp"
    runs = [command("solve", model), command("solve", model, "--time-limit", 0), command("solve"), command("--version")]
    assert [run.returncode for run in runs] == [0, 3, 2, 0]
    assert runs[-1].stdout == f"adaro {adaro.__version__}\n"


def test_a_memory_limit_ends_a_run(facilities):
    assert adaro.solve(facilities, memory_limit=1).stop == "memory_limit"
    assert adaro.solve(facilities, memory_limit=1e6).status == "optimal"
    with pytest.raises(adaro.InputError, match="memory limit"):
        adaro.solve(facilities, memory_limit=-1)


def test_set_rows_add_to_the_stages_file(root):
    path = root / "examples/facilities.lp"
    assert adaro.solve(path, set_rows=[]).status == "infeasible"
    with pytest.raises(adaro.InputError, match="matches no row"):
        adaro.solve(path, set_rows="nothing")


def test_a_forked_child_solves_on_threads_too(endless):
    program = f"""
import adaro, multiprocessing
def stop(_): return adaro.solve(**{endless | {"threads": 2}}, time_limit=0.3).stop
stop(0)
with multiprocessing.get_context("fork").Pool(1) as pool: print(*pool.map(stop, [0]))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60) == "time_limit\n"
