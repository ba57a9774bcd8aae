"""Types of the compiled module, a stub per submodule."""

from . import formats as formats
from . import gait as gait
from . import grid as grid
from . import models as models
from . import signal as signal
from . import text as text

__version__: str
