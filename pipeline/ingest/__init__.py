"""Bytes to cells, and cells to named channels or to the entries of a register."""
