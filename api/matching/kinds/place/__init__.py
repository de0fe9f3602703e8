"""Places: a name, a term, a direction, a location and dates. `rules.py` says how each part must agree.

`search` passes each of the `readings` of a query through `retrieval` and `weighing`, and gets `candidate`s back.
"""
