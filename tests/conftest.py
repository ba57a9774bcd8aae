import os
from pathlib import Path

import pytest

# The networks in the tests are so small that compiling them well takes longer than training them.
os.environ.setdefault("JAX_DISABLE_MOST_OPTIMIZATIONS", "1")
# Tests already run on all cores, where these libraries' spinning threads slow training tenfold.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings: devices/, labelled/ and energy/."""
    folder = os.environ.get("ACTIWEEK_DATA")
    if not folder:
        pytest.skip("needs real recordings: set ACTIWEEK_DATA to their folder")
    assert Path(folder).is_dir(), f"ACTIWEEK_DATA is {folder}, which is no folder"
    return Path(folder).resolve()
