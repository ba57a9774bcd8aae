"""`quality.csv`: a row per input file."""

from actiweek._tables.schema import ID, NUMBER, TEXT, TIME, ResultColumn, ResultTable

# All that is known of a file that failed.
FAILURE_COLUMNS = (
    ID,
    ResultColumn("file", TEXT, "", "The person's file."),
    ResultColumn("status", TEXT, "", "`ok`, `warning` (there are results: read `warnings`) or `failed`."),
    ResultColumn(
        "messages",
        TEXT,
        "",
        "The cause of a failure, or the warnings and then routine notes, such as a clock change or "
        "why the factory calibration was kept. A vertical bar stands between them.",
    ),
)

QUALITY = ResultTable(
    "quality",
    (
        *FAILURE_COLUMNS,
        ResultColumn("warnings", TEXT, "", "The warnings alone: what needs a look."),
        ResultColumn("device", TEXT, "", "What recorded the file."),
        ResultColumn("format", TEXT, "", "How the file is stored."),
        ResultColumn("serial", TEXT, "", "The device's serial number."),
        ResultColumn("location", TEXT, "", "The wear location that the analysis assumed."),
        ResultColumn(
            "mounting",
            TEXT,
            "",
            "How the sensor was found to sit on the body, per wear period. `up is +x (7 deg off)` means "
            "that the sensor's x axis points up when the person stands, but for 7 degrees.",
        ),
        ResultColumn("model", TEXT, "", "The classifier; `vendor` for activPAL Events."),
        ResultColumn(
            "met_method",
            TEXT,
            "",
            "Where the METs came from: `model`, `activpal`, `enmo`, `mad` or `van_hoek`.",
        ),
        ResultColumn("start", TIME, "", "The start of the period analysed."),
        ResultColumn("end", TIME, "", "The end of the period analysed."),
        ResultColumn(
            "wear_start",
            TIME,
            "",
            "The start of the wear period: the first second on the body.",
            see="wear-and-bed.md#days-in-the-post",
        ),
        ResultColumn("wear_end", TIME, "", "The end of the wear period: of the last second on the body."),
        ResultColumn("rate_hz", NUMBER, "Hz", "The sampling rate.", decimals=3),
        ResultColumn("span_min", NUMBER, "min", "The length of the period analysed.", decimals=3),
        ResultColumn(
            "missing_min", NUMBER, "min", "Time without data, within the period analysed.", decimals=3
        ),
        ResultColumn(
            "non_wear_min", NUMBER, "min", "Time off the body, within the period analysed.", decimals=3
        ),
        ResultColumn(
            "idle_sleep_min",
            NUMBER,
            "min",
            "ActiGraph's idle sleep, through which the posture was held.",
            decimals=3,
        ),
        ResultColumn(
            "calibration",
            TEXT,
            "",
            "`full`, `partial` (for the orientations that the sensor rested in) or `factory` (unchanged).",
            see="how-it-works.md#calibration",
        ),
        ResultColumn(
            "calibration_error_before_mg",
            NUMBER,
            "mg",
            "The mean distance from 1 g at rest, before calibration.",
            decimals=3,
            see="how-it-works.md#calibration",
        ),
        ResultColumn(
            "calibration_error_after_mg",
            NUMBER,
            "mg",
            "The mean distance from 1 g at rest, after calibration.",
            decimals=3,
            see="how-it-works.md#calibration",
        ),
        ResultColumn(
            "diary_agreement",
            NUMBER,
            "0 to 1",
            "The share of time, over the diary entries that the sensor can judge, in which it agrees.",
            decimals=3,
        ),
        ResultColumn(
            "corrected_min", NUMBER, "min", "The time that corrections changed; 0 without any.", decimals=3
        ),
        ResultColumn(
            "trunk_file",
            TEXT,
            "",
            "The file of a second sensor, on the back or chest.",
            see="second-sensor.md",
        ),
        ResultColumn(
            "trunk_offset_s",
            NUMBER,
            "s",
            "How far its clock was ahead of the thigh's at `start`; negative if behind.",
            decimals=2,
        ),
        ResultColumn(
            "trunk_drift_ppm",
            NUMBER,
            "ppm",
            "How much faster its clock ran than the thigh's; 10 ppm are 6 s a week.",
            decimals=1,
        ),
        ResultColumn(
            "trunk_min", NUMBER, "min", "Worn time in which it was used beside the thigh's.", decimals=3
        ),
        ResultColumn(
            "thigh_alone_min",
            NUMBER,
            "min",
            "Worn time in which it was off, faulty, missing or not used. Null if none was given.",
            decimals=3,
        ),
    ),
    in_week="quality",
)
