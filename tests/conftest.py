import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings: devices/, labelled/ and energy/."""
    folder = os.environ.get("ACTIWEEK_DATA")
    if not folder:
        pytest.skip("needs real recordings: set ACTIWEEK_DATA to their folder")
    assert Path(folder).is_dir(), f"ACTIWEEK_DATA is {folder}, which is no folder"
    return Path(folder).resolve()
