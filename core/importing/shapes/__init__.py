"""The shape of a source: which sheets hold the history, and how its table is laid out."""
