"""The works that reports cite."""

COLOSIMO = (
    "Colosimo, Gilardoni, Toledo and Freitas (2016). Imperfect Repair Systems: Test and Model Selection."
)
EHSANI = (
    "Ehsani, Arasan and Ibrahim (2013). Modeling Repairable System Failure with Repair History "
    "and Covariates."
)
KUMAR = "Kumar (1995). Proportional hazards modelling of repairable systems."
LANGSETH = (
    "Langseth and Lindqvist (2002). A maintenance model for components exposed to several failure "
    "mechanisms and imperfect repair. Norwegian University of Science and Technology."
)
WU = (
    "Wu (2018). A failure process model with the exponential smoothing of intensity functions. "
    "European Journal of Operational Research."
)
