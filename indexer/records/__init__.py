"""A MARC authority record of any convention as one model, and that model as fields again."""
