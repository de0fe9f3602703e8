"""Places: a name, a term and a location."""
