"""News of long work, for whoever shows it."""


class Progress:
    """Hears about long work and ignores it. The command line overrides both methods."""

    def update(self, task: str, share: float | None = None) -> None:
        """`task` is under way and `share` of it, from 0 to 1, is done; None if nobody knows."""

    def note(self, text: str) -> None:
        """Something that the user should hear now."""
