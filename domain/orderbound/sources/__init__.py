"""Where a batch comes from: JSON, item tables and sales files, as people save them.

`batches.read_batch` is the way in. `finding` gets a `Table` of text from any of the `formats`, `claims` gives its
columns their roles, and `item_tables` and `sales` make items of them. `open_orders`, `events` and `suppliers` read the
tables beside those.
"""
