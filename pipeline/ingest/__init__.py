"""Bytes to cells, cells to tables, tables to records; and the register."""
