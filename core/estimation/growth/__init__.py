"""The power law as the handbooks treat it: the Crow-AMSAA sheet, and the Weibull life of a part."""
