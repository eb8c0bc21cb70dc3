"""The adaptive policy: a forecast that learns each week, and shipments of least expected cost.

history, a, b, c → `model` (`level`, `shape`) → `belief`, updated by sales → `forecast`
costs, limits    → `future`, a dynamic programme → `choice`, under the `warehouse`'s price
"""
