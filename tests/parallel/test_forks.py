"""Workers that are forks of the command. Each test has its own process, as pytest's has threads."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux only")

SCRIPT = """
import os, sys
from functools import partial
from operator import call
import polars as pl
from actiweek._parallel.local import ProcessPool
{before}
sys.is_the_command = True
pool = ProcessPool(2)
pool.fork_for(2)
for code in {calls!r}:
    print(*[result for _, result in pool.map(call, [partial(eval, code, {{}})] * 2, 2)])
pool.close()
"""
IS_A_FORK = "hasattr(__import__('sys'), 'is_the_command')"
SORTS = "__import__('polars').LazyFrame({'a': [2, 1]}).sort('a').collect()[0, 0]"


def answers(*calls, before=""):
    command = [sys.executable, "-c", SCRIPT.format(before=before, calls=calls)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_a_fork_can_use_polars_and_its_death_is_told_and_made_good():
    is_fork, least, death, after = answers(IS_A_FORK, SORTS, "__import__('os')._exit(7)", "2 + 2")
    assert (is_fork, least, after) == ("True True", "1 1", "4 4")
    assert "died twice (exit code 7)" in death


def test_a_process_whose_threads_have_started_is_not_forked():
    assert answers(IS_A_FORK, SORTS, before=SORTS) == ["False False", "1 1"]
