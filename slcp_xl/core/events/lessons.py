"""What the next event of each name may do."""

from dataclasses import dataclass, field

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.events.marks import Marks
from slcp_xl.core.problem import Events

LEAST_FACTOR = 0.05  # below it a week says too little of the ordinary demand behind it
MOST_FACTOR = 50.0  # or a few stray sales could order a flood
_ERROR_OF_A_GIVEN_UPLIFT = 0.35  # of its log
_MOST_DOUBT_OF_A_GIVEN_UPLIFT = 0.25


@dataclass(frozen=True)
class Teachers:
    """By row: the codes of the product and of the retailer whose past events it learns from."""

    product: Ints
    retailer: Ints


@dataclass(frozen=True)
class Lessons:
    """By event name and product code. The last column is for a product that never had it."""

    factor: Floats
    doubt: Floats  # the variance of the next occurrence's log
    occurrences: Ints  # by name
    week_after: int | None = None  # its code as a name, where events reach into it
    response: Floats = field(default_factory=lambda: np.ones(1))  # see retailers_response

    @classmethod
    def none(cls, names: int) -> "Lessons":
        return cls(np.ones((names, 1)), np.zeros((names, 1)), np.zeros(names, dtype=np.int64))

    def of(self, marks: Marks, teachers: Teachers) -> tuple[Floats, Floats]:
        """Each mark's factor and doubt."""
        place = marks.name, np.minimum(teachers.product[marks.row], self.factor.shape[1] - 1)
        response = self.response.take(teachers.retailer[marks.row], mode="clip")
        return self.factor[place] ** response, self.doubt[place]

    def applied_to(self, marks: Marks, teachers: Teachers, price: Floats) -> Events:
        if self.week_after is not None:
            marks = marks[~np.isnan(marks.factor) | (self.occurrences[marks.name] > 0)]
            marks = marks.with_weeks_after(price.shape[1], self.week_after)
        learned, learned_doubt = self.of(marks, teachers)
        is_given = ~np.isnan(marks.factor)
        factor = np.where(is_given, marks.factor, learned)
        guessed = (_ERROR_OF_A_GIVEN_UPLIFT * np.log(np.maximum(factor, LEAST_FACTOR))) ** 2
        guessed = np.minimum(guessed, _MOST_DOUBT_OF_A_GIVEN_UPLIFT)
        doubt = marks.sum_of(np.where(is_given, guessed, learned_doubt), price.shape)
        return Events(marks.product_of(factor, price.shape), doubt, price)
