import os
import time
from contextlib import closing
from functools import partial
from operator import call

import actiweek
import polars as pl
import pytest
from actiweek._parallel.local import InProcessPool, ProcessPool
from actiweek._parallel.worker import Crash


def results(pool, *calls):
    return [result for _, result in pool.map(call, calls, len(calls))]


def test_threads_add_up_to_the_jobs():
    rayon_threads = partial(os.getenv, "RAYON_NUM_THREADS")
    with closing(ProcessPool(jobs=3)) as pool:
        assert results(pool, rayon_threads) == ["3"]
        assert results(pool, *[rayon_threads] * 5) == ["1"] * 5
        assert len(set(results(pool, *[os.getpid] * 20))) <= 3
    with closing(ProcessPool(jobs=1)) as pool:
        assert results(pool, pl.thread_pool_size) == [1]


def test_what_a_library_prints_does_not_garble_the_answer():
    with closing(ProcessPool(jobs=1)) as pool:
        assert results(pool, partial(os.write, 1, b"noise"), partial(int, "7")) == [5, 7]


@pytest.mark.parametrize("pool", [InProcessPool(), ProcessPool(jobs=1)])
def test_an_unforeseen_exception_costs_one_item_but_our_own_ends_the_run(pool):
    with closing(pool):
        crash, fine = results(pool, partial(int, "x"), partial(int, "7"))
        assert isinstance(crash, Crash)
        assert "ValueError: invalid literal" in crash.cause
        assert fine == 7
        with pytest.raises(actiweek.ReadError, match="holds no results"):
            results(pool, partial(actiweek.Results, "nowhere"))


def test_brief_calls_take_the_workers_that_there_are():
    with closing(ProcessPool(jobs=2)) as pool:
        first = [pid for _, pid in pool.map(call, [os.getpid], 1, brief=True)]
        assert first[0] in results(pool, *[os.getpid] * 2, *[partial(time.sleep, 0.2), os.getpid] * 2)
