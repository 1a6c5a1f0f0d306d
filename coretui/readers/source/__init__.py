"""Turns a path into a `Document`: opens the file, unpacks it, and decodes it to UTF-8.

`opening.py` runs those steps. Workbooks, JSON Lines, Parquet and Arrow files are converted to CSV
text on the way, so that the table readers serve them too. A folder is read like an archive, and
in both the parts of a table are joined (`parts.py`).
"""
