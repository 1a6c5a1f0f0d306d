"""What the app knows and is working on, apart from how it is drawn."""
