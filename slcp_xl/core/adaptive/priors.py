"""What is assumed of short seasons until a history says otherwise, each with its reason.

Variances are of log demand, so 0.01 is about ±10%. A weight is how much data a prior counts as.
A run is one product in one season.
"""

# The shape of a season

# The sizes of the ways of straying from the mean curve, in the order of `kernels.kernels`. Timing
# is the largest, as launches and weather move whole seasons. A row's own chance weeks are NOISE.
OWN_WAYS = (0.05, 0.02, 0.02, 0.08, 0.03)
SHARED_WAYS = (0.05, 0.02, 0.02, 0.08, 0.03, 0.02)
SHARED_PART = 0.3  # what a product's rows share, as a part of what each does on its own
NOISE = (0.3, 0.1, 0.04)  # lump, bursts and swing: a little more than shoppers arriving at random
ODDS_OF_MORE_NOISE = 0.15  # with no history: of each four or five times as much
STEADINESS_VARIANCE = 0.04  # of the power by which larger rows stray less: it is seldom above 0.4
HABIT = 0.4  # how much of a retailer's or a product's own curve comes again
HABIT_WEIGHT = 10  # of that, in pairs of past cases
FICKLENESS_WEIGHT = 4.0  # of all products keeping to their habits alike, in seasons of one
# Two weights, each in the steadiest business and in the most unsteady. In that, a few wild rows
# would mislead about the ways' sizes, and its seasons keep less to their smooth forms.
SIZE_WEIGHT = (3.0, 12.0)  # of each of the ways, in measurements
FORM_WEIGHT = (2.0, 1.3)  # of the ways against a covariance of any form, in rows or runs a period
# A run that stops dead is minus infinity in logs, and would swamp every variance. So a past week
# counts as no less than this part of its usual share of the row's total.
LEAST_OF_USUAL = 0.1

# How a new season differs from a history that is too short to show it

HALF_UNSTEADY = 0.5  # a business whose rows differ by this variance is half as unsteady as any
ANY_SEASON_PART = 0.25  # of the variance among all curves, between two seasons of one business
QUIET = 0.03  # a week at this part of the mean rate has a variance of 1: it says little
SEASON_VARIANCE = 0.3  # of a whole run's level, in the most unsteady business
SEASON_WEIGHT = 2.0  # of that, in runs
# What runs share is estimated wide where they are few. It counts half with this many, as a season
# that needs more shows so itself.
RUNS_TO_TRUST_SHARED = 3
TRUST_IN_SHAPE = 12.0  # the weight of those variances against this season's own surprises

# Sizes

PAIR_VARIANCE = 0.05  # of a row's total, beyond its product's and its retailer's sizes
PAIR_PERSISTENCE = 0.5  # how much of one product's luck at one retailer comes again
PAIR_WEIGHT = 10  # of that, in pairs of past rows
SIZE_POWER_VARIANCE = 0.1  # a lone run's sizes hold again to the power 1, give or take this

# Being wrong

# Planners' ranges are too narrow more often than not, and mostly for a whole product at once.
ODDS_MISJUDGED = 0.3
MISJUDGED_VARIANCE = 0.5
PROGRESS_TO_JUDGE = 0.25  # an early start looks like a hit, until this share of the season is over
# No lognormal foresees a product that is withdrawn or a season that ends early. This is the chance
# that only some part, equally likely any, of the expected demand comes.
CHANCE_OF_COLLAPSE = 0.05
RUNS_TO_HALVE_SURPRISES = 3  # both kinds: the more runs a history has, the more it has seen
# Nor a surge, as when a rival runs out. The chance, and the mean multiple of the forecast.
CHANCE_OF_SURGE, SIZE_OF_SURGE = 0.01, 6.0
CHANCE_OF_STRAY_EVENT = 0.05  # lists of promotions miss some, and misdate or understate others
FEW_UNITS = 10.0  # a forecast that halves those chances: small counts' own noise has such weeks
# In any week: that a retailer drops a product; and that a row shows no sale only for that week,
# as when a store is shut or an export misses it.
CHANCE_OF_STOPPING, CHANCE_OF_A_GAP = 0.02, 0.08

# Decisions

# Replaying a history flatters the forecast that was learned from it, most where runs are few. Its
# verdict on caution counts half with this many runs: for the first shipment, and for later ones in
# the most unsteady business.
RUNS_TO_TRUST_FIRST, RUNS_TO_TRUST_LATER = 5, 8
# The programme's typical rows never sell out or fool the model, so real later weeks cost this much
# more: in the steadiest business, and in the most unsteady.
LATER_EXCESS = (0.1, 0.25)
# Stock that is paid for is worth its salvage value, and this part of the way to its cost: while it
# stays in the warehouse, it can still go to whichever retailer turns out to need it.
WORTH_OF_KEEPING = 0.2
RISK_BEFORE_RECEIPT = 0.02  # a retailer with less chance than this of running out needs no more

# The outlook

COMMON_PART = 0.1  # of products' surprises: they share a market, and this model's errors
# Simulated demand is what the policy expects, and real demand is not, which can only cost more.
# The log of that factor, for a whole season of the most unsteady business: its mean and deviation.
COST_OF_MISFIT = (0.2, 0.25)
