import json

import pytest
from actiweek import ArgumentError
from actiweek.week._settings import Settings, load_settings

TEXT = (
    'timezone = "Europe/Zurich" # Zürich\r\n[days]\r\nmin_days = 3\r\n'
    "[table]\r\nstart = 2024-05-06 12:00:00\r\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_however_it_was_saved(tmp_path, encoding):
    (path := tmp_path / "study.toml").write_bytes(TEXT.encode(encoding))
    settings = load_settings(path, location="hip", model=None)
    assert (settings.timezone, settings.days.min_days, settings.location) == ("Europe/Zurich", 3, "hip")


def test_settings_come_back_from_json():
    settings = load_settings({"energy": {"mets": {"jumping": 9}}, "days": {"weekend": ["Friday"]}})
    assert load_settings(json.loads(json.dumps(settings.to_dict()))) == settings != Settings()


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("[days]\nmin_day = 3", "did you mean min_days"),
        ("min_days = 3", r"belongs under \[days\]"),
        ("[days]\ntimezone = 'UTC'", "belongs above the first"),
        ("days = 3", r"write \[days\]"),
        ("location = 'ankle'", "choose from thigh"),
        ("timezone = 'amsterdam'", "did you mean Europe/Amsterdam"),
        ("[bed]\ndetect = 'no'", "true or false"),
        ("location = hip", "line 1"),
    ],
)
def test_a_wrong_setting_names_the_file_and_the_remedy(tmp_path, text, advice):
    (path := tmp_path / "study.toml").write_text(text + "\n", encoding="utf-8")
    with pytest.raises(ArgumentError, match=rf"study\.toml: .*{advice}"):
        load_settings(path)
