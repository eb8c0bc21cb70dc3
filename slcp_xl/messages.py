"""The two ways in which we speak to a planner: an error stops the work, a note does not."""

from collections.abc import Sequence
from dataclasses import dataclass


class InputError(ValueError):
    """Something that the user can put right. The message gives the place, cause and remedy."""


@dataclass(frozen=True)
class Note:
    """An assumption or a finding. A warning is one that can make the plan wrong if unread."""

    text: str
    warning: bool = False


def warnings_first(notes: Sequence[Note]) -> list[Note]:
    return sorted(notes, key=lambda note: not note.warning)


def week_span(first: int | str, last: int | str) -> str:
    """'week 3', 'weeks 3 to 5'."""
    return f"week {first}" if first == last else f"weeks {first} to {last}"


def counted(count: float, noun: str) -> str:
    """'1 week', '3 weeks'."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def some_of(names: Sequence[str], total: int | None = None, most: int = 5) -> str:
    """'A, B and 7 more'. Give `total` where `names` holds only the first few."""
    shown = list(names[:most])
    hidden = (len(names) if total is None else total) - len(shown)
    if hidden > 0:
        shown.append(f"{hidden:,} more")
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"
