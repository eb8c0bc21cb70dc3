"""Products whose names differ only in a year, such as "Mango 2025" and "Mango 2026"."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import compress

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.messages import Note, some_of
from slcp_xl.planning.names import Codes, loosely

_YEAR = re.compile(r"[\s_(/-]*(?<![^\W_])20[0-4]\d(?:[/-](?:20)?\d\d)?(?![^\W_])\)?")
_FOUR_DIGITS = re.compile(r"(?<!\d)\d{4}(?!\d)")
_MOST_NAMED = 3


def lineages(names: Sequence[str], apart: Collection[int] = ()) -> Ints:
    """By name, the place of the first that is an edition of the same product.

    Those at the places `apart` stand alone. So does an item number that only looks like a year.

    >>> lineages(["Hat 2025", "hat-2026", "Hat", "Cap 2025/26", "A-2025", "A-2026", "A-7310"])
    array([0, 0, 0, 3, 4, 5, 6])
    """
    lineage, is_dated = np.arange(len(names)), [bool(_YEAR.search(name)) for name in names]
    if not any(is_dated):
        return lineage
    forms = [_FOUR_DIGITS.sub("#", name) for name in names]
    numbered = {form for form, dated in zip(forms, is_dated, strict=True) if not dated}
    stems = [
        "" if dated and form in numbered else loosely(_YEAR.sub(" ", name)).strip(" _-")
        for name, form, dated in zip(names, forms, is_dated, strict=True)
    ]
    with_editions, firsts = set(compress(stems, is_dated)) - {""}, dict[str, int]()
    for place, stem in enumerate(stems):
        if stem in with_editions and place not in apart:
            lineage[place] = firsts.setdefault(stem, place)
    return lineage


def explain_editions(products: Codes, lineage: Ints, past: Ints) -> Iterator[Note]:
    """`past` has the codes of the history's products."""
    names, planned, past = products.names, len(products.planned), np.unique(past)
    earlier = {lineage[code]: code for code in past[past >= planned]}
    pairs = [
        f'"{names[code]}" from "{names[earlier[lineage[code]]]}"'
        for code in range(planned)
        if lineage[code] in earlier
    ]
    if pairs:
        yield Note(
            "The adaptive policy takes names that differ only in a year for one product, and "
            f"learns {some_of(pairs, most=_MOST_NAMED)}. To learn from another product, name it "
            "under Like in the Products table."
        )
