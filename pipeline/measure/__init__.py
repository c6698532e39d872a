"""Values and cycles that are measured on the readings, whatever is fitted."""
