"""A record to a prepared curve, and on to parameters, intervals and flags."""
