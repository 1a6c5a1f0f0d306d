"""The Spread pane, which compares ways of choosing the seeds of an outbreak."""
