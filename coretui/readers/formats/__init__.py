"""One module per format, and what several of them share."""
