"""Rebuilds the shipped models: python tools/train_models.py DATA

DATA holds the public recordings, in labelled/ and energy/. It takes about four minutes on one core.
"""

import argparse
from pathlib import Path

from model_compass import draw_windows, train_compass, train_location_check
from model_data import SETS, credits_for, may_train, read_sets

from actiweek._vocabulary import LOCATIONS, Location
from actiweek.models._activity import ActivityClassifier
from actiweek.models._file import ModelFile, write_model
from actiweek.models._motion import MOTION_NAMES
from actiweek.models._network import Network
from actiweek.models._shipped import FOLDER

_COPIES = {"thigh": 5, "hip": 12}


def untrained(location: Location, compass: Network) -> ActivityClassifier:
    model = ActivityClassifier(location=location, only_activities=True, copies=_COPIES[location])
    model.name, model._compass = location, compass
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=FOLDER)
    arguments = parser.parse_args()

    labelled = {location: may_train(read_sets(arguments.data, location)) for location in SETS}
    windows = [each for location in SETS for each in draw_windows(labelled[location], location)]
    every_credit = credits_for(arguments.data, [each.labelled for each in windows])
    check = {"labels": LOCATIONS, "features": MOTION_NAMES, "training": {"credits": every_credit}}
    write_model(
        arguments.out / "location.model", ModelFile("location", check, train_location_check(windows).arrays)
    )
    for location in SETS:
        model = untrained(location, train_compass(windows, location)).fit_recordings(labelled[location])
        model._credits = credits_for(arguments.data, labelled[location])
        model.save(arguments.out / f"{location}.model")
        print(f"wrote {arguments.out / location}.model")


if __name__ == "__main__":
    main()
