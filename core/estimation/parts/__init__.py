"""A fleet as a series of parts: what each costs, and which of them stand out."""
