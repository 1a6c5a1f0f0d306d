"""What the app knows and is working on, apart from how it is drawn.

`workspace.py` holds what the panes share, `query.py` keeps their answers up to date, and
`tasks.py` runs the work on threads. The rest store a workspace on disk and resume it.
"""
