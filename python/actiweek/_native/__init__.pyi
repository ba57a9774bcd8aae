"""Types of the compiled module, a stub per submodule."""

from . import (
    formats as formats,
    gait as gait,
    grid as grid,
    models as models,
    per_second as per_second,
    seconds_file as seconds_file,
    signal as signal,
    text as text,
)

__version__: str

def granted_cores() -> int:
    """The cores that this process may use, as a container or a batch system limits them."""
