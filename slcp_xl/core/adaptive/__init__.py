"""The adaptive policy: a forecast that learns each week, and shipments of least expected cost.

Before the season   `model` is a `level` and a `shape` (`kernels`, `curve_fit`)
Each week           `belief` weighs the `evidence` into its `rates`, and gives a `forecast`
The decision        `policy` makes a `choice` for each row's `needs`, at the `warehouse`'s price,
                    with the cost of the `future` from a dynamic `programme`
The season's range  `outlook` runs a `simulation`, and finds the best `production`
"""
