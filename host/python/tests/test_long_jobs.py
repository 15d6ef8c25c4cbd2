"""Progress, warnings, notes, Ctrl-C, threads and processes."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import bluetile
import numpy as np
import pytest


def endless(time_limit=60, **keywords):
    """A job that ends only if it is stopped. If nothing does that, it fails the test."""
    keywords |= {"iterations": 4_000_000_000, "backend": "cpu", "time_limit": time_limit}
    start = time.monotonic()
    try:
        return bluetile.optimize(2000, **keywords)
    finally:
        assert time.monotonic() - start < 60


def test_progress_comes_on_the_callers_thread_and_reaches_its_total():
    calls = []
    bluetile.sample(500_000, progress=lambda *stage: calls.append((threading.get_ident(), stage)))
    assert calls[-1][1] == (500_000, 500_000, "points")
    assert {thread for thread, _ in calls} == {threading.get_ident()}


def test_an_exception_in_the_callback_stops_the_job():
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda *_: 1 / 0, output="points.csv")
    assert os.listdir() == []


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_job():
    # A program that was started in the background would ignore the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer could not fire if the job held the GIL.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        endless()
    assert len(bluetile.optimize(50)) == 50


def test_a_missed_target_is_a_warning_at_the_callers_line():
    with pytest.warns(bluetile.ShortfallWarning, match="0.99") as caught:
        assert len(bluetile.optimize(100, method="fpo", conflict_radius=0.99)) == 100
    assert caught[0].filename == __file__
    with pytest.warns(bluetile.ShortfallWarning, match="out of time"):
        endless(time_limit=0.1)


def test_a_guess_is_logged(caplog):
    bluetile.points.rank(bluetile.sample(50, size=(30, 20)))
    assert "taken to be the bounding box" in caplog.text and "`window`" in caplog.text


def seeded(seed):
    return bluetile.optimize(300, iterations=9, seed=seed, threads=seed % 2 + 1, backend="cpu")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_get_the_same_points():
    expected = [bluetile.optimize(300, iterations=9, seed=seed, backend="cpu") for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        np.testing.assert_array_equal(list(threads.map(seeded, range(4))), expected)
    with multiprocessing.get_context("fork").Pool(2) as processes:
        np.testing.assert_array_equal(processes.map_async(seeded, range(4)).get(60), expected)
