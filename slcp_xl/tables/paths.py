"""Gathers the inputs from files."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from slcp_xl.messages import InputError, Note
from slcp_xl.progress import is_watched
from slcp_xl.tables.files import open_book
from slcp_xl.tables.grid import Grid
from slcp_xl.tables.last_year import with_last_year
from slcp_xl.tables.lists.gather import read_past_events
from slcp_xl.tables.lists.kinds import KINDS, PAST_EVENTS, Kind
from slcp_xl.tables.lists.sources import list_in_file
from slcp_xl.tables.options import NO_OPTIONS, ReadOptions
from slcp_xl.tables.reading import Role
from slcp_xl.tables.sheets import Book, grid_for, inputs_from_book
from slcp_xl.tables.table import Inputs

_BYTES_WORTH_A_BAR = 3_000_000


def read_inputs(
    path: str | Path,
    history: str | Path | None = None,
    shipped: str | Path | None = None,
    options: ReadOptions = NO_OPTIONS,
    progress: bool = False,
    lists: Mapping[str, str | Path | None] | None = None,
) -> Inputs:
    """A `history` or `shipped` file wins over the workbook's own sheet. So do the files in
    `lists`, under "products", "retailers", "receipts", "events" and "past_events".

    With `progress`, large files show a bar, on a terminal only.
    """
    others = {
        role: Path(other)
        for role, other in ((Role.HISTORY, history), (Role.SHIPPED, shipped))
        if other
    }
    with _bar([*others.values(), Path(path)], progress) as begin:
        book = open_book(Path(path), options)
        options = book.options(options)
        grids, books = {}, {}
        for role, other in others.items():
            begin(other)
            books[role] = open_book(other, options, qualified=True)
            grids[role] = grid_for(role, books[role], books[role].chosen(role, options), options)
        begin(Path(path))
        given = _list_files(lists or {}, options)
        # Past events are read once the history is whole. Until then, these hide the book's own.
        early = given | ({PAST_EVENTS: Grid("", ())} if PAST_EVENTS in given else {})
        inputs = inputs_from_book(
            book, options, grids.get(Role.HISTORY), grids.get(Role.SHIPPED), lists=early
        )
    for role, table in ((Role.HISTORY, inputs.history), (Role.SHIPPED, inputs.shipped)):
        if role in grids and table is None:
            raise InputError(
                f"{grids[role].name} holds no weekly figures. Fill it in, or leave out "
                f"--{role.value}."
            )
    if Role.HISTORY in books and not books[Role.HISTORY].chosen(Role.HISTORY, options):
        inputs = _with_own_season(inputs, books[Role.HISTORY], options)
    if PAST_EVENTS in given:
        inputs = _with_past_events(inputs, given[PAST_EVENTS])
    return replace(inputs, source=Path(path))


def _list_files(paths: Mapping[str, str | Path | None], options: ReadOptions) -> dict[Kind, Grid]:
    kinds, grids = {kind.name: kind for kind in KINDS}, {}
    for name, path in paths.items():
        if path:
            book = open_book(Path(path), options, qualified=True)
            grids[kinds[name]] = list_in_file(kinds[name], book.names, book.load, book.title)
    return grids


def _with_past_events(inputs: Inputs, grid: Grid) -> Inputs:
    notes = list(inputs.notes)
    events = read_past_events({PAST_EVENTS: grid}, inputs.history, inputs.options, notes)
    business = replace(inputs.business, past_events=events)
    sources = {**inputs.list_sources, PAST_EVENTS.name: grid.name}
    return replace(inputs, business=business, list_sources=sources, notes=notes)


def _with_own_season(inputs: Inputs, book: Book, options: ReadOptions) -> Inputs:
    """Where the history is an earlier season's workbook, with sheets beside its sales."""
    sales, *others = (book.sheet_for(role, None) for role in Role)
    if not (sales and (any(others) or book.lists().sheets)):
        return inputs
    try:
        past = inputs_from_book(book, NO_OPTIONS.over(options))
    except InputError as error:
        note = Note(f"{book.title} is not read as a whole season. {error}", warning=True)
        return replace(inputs, notes=[*inputs.notes, note])
    return with_last_year(inputs, past, book.title)


@contextmanager
def _bar(paths: Sequence[Path], wanted: bool) -> Iterator[Callable[[Path], None]]:
    """Yields what to call as each file is begun."""
    is_shown = wanted and is_watched()
    sizes = {path: path.stat().st_size for path in paths if is_shown and path.is_file()}
    if sum(sizes.values()) < _BYTES_WORTH_A_BAR:
        yield lambda path: None
        return
    from tqdm import tqdm

    layout = "{desc} {bar} {elapsed}"
    with tqdm(total=sum(sizes.values()), leave=False, bar_format=layout) as bar:

        def begin(path: Path) -> None:
            bar.n = sum(sizes.get(done, 0) for done in paths[: paths.index(path)])
            bar.set_description_str(f"Reading {path.name}")

        yield begin
