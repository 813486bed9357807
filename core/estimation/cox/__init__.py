"""Cox's partial-likelihood models for recurrent failures."""
