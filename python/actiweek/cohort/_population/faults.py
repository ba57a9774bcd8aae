"""What keeps a design from giving estimates or their errors."""

from actiweek._errors import ArgumentError


class DesignError(ArgumentError):
    """The sample's design or margins cannot be used as they are. The message gives the remedy."""
