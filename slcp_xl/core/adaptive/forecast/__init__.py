"""What each row will sell, as a distribution that learns from the history and from each week.

Before the season   a `model` is a `shape` (`kernels`, `curve_fit`, `noise_fit`, `habits`) and
                    a `level` (`effects`), learned from the `past`
Each week           a `belief` weighs the `evidence`, less an event's `luck`, into its `rates`,
                    keeps them to a likely `total`, and gives a `distribution` of demand over any
                    `weeks`. With no history it also makes a `noise_guess`
"""
