"""A share's turnover and volume on one day, from files of trades.

`sources` finds and unpacks the files, `rows` and `columns` read them as tables, `sieve` picks the
share's rows, `judging` says which count, `ledger` keeps them, `settling` takes out repeats and
cancellations, and `counting` runs it all. Others  ask `remembering`, which reads only what has changed.
"""
