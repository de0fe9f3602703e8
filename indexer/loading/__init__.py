"""From files to a published database, on any engine."""

from indexer.loading.loader import load, rebuild, set_usage, undo
from indexer.loading.report import LoadReport, Problem, Progress, UsageReport

__all__ = ["LoadReport", "Problem", "Progress", "UsageReport", "load", "rebuild", "set_usage", "undo"]
