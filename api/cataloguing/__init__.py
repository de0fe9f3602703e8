"""The cataloguer's tools: check, browse and audit."""
