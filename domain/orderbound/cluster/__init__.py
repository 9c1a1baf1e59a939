"""A folder that is too large for one process: its rows are dealt into partitions, which are decided one by one.

`planning.py` has the steps in their order. Tasks hand their work on through files in a shared folder, so any task can
be run again after its worker has died, and no worker's memory grows with the catalogue.
"""
