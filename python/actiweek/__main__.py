"""`python -m actiweek`, for when the scripts folder is not on the PATH."""

import sys

from actiweek.cli import main

sys.exit(main())
