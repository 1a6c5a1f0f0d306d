"""One module per question: a validated request in, a result out. Nothing here shows or writes."""
