"""The one reader of tables: workbooks, CSV files and pasted cells."""
