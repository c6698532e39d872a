"""Cells to channels: a file's tables, their headers, and the text above them."""
