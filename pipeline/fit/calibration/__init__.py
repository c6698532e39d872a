"""Hysteretic materials for OpenSees, calibrated to one cyclic test or to a group of them."""
