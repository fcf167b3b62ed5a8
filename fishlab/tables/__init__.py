"""Reading a user's own table, as spreadsheets and people really save them."""

from fishlab.tables._read import read_table

__all__ = ["read_table"]
