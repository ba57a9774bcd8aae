"""`definitions.csv`: a row per person and definition of moderate activity."""

from actiweek._tables.participants import WEEK_DECIMALS
from actiweek._tables.schema import FLAG, ID, NUMBER, TEXT, ResultColumn, ResultTable

OURS = "actiweek"
# Each definition's name in the table, and in a few words.
DEFINITION_TITLES = {
    OURS: "This analysis",
    "cadence_100": "100 steps a minute",
    "propass": "ProPASS's classes",
    "activpal": "activPAL's equation",
    "bouts_10min": "Bouts of 10 min only",
    "each_second": "Each second on its own",
}

DEFINITIONS = ResultTable(
    "definitions",
    (
        ID,
        ResultColumn(
            "definition",
            TEXT,
            "",
            f"What counts as moderate and vigorous: {', '.join(f'`{name}`' for name in DEFINITION_TITLES)}. "
            "The first is that of `participants.csv`.",
            see="guidelines.md#other-definitions",
        ),
        ResultColumn(
            "mvpa_min_per_week",
            NUMBER,
            "min/week",
            "Moderate and vigorous minutes in a week, each counted once. Null if the recording cannot give "
            "the definition, or has no weekly minutes at all.",
            decimals=WEEK_DECIMALS,
        ),
        ResultColumn(
            "meets_who",
            FLAG,
            "",
            "Whether the minutes reach 150 with the definition's vigorous ones counted twice, or 420 at ages "
            "5 to 17.",
        ),
    ),
    in_week="definitions",
)
