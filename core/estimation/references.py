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
KVALOY_LINDQVIST = (
    "Kvaløy and Lindqvist (1998). TTT-based tests for trend in repairable systems data. "
    "Reliability Engineering and System Safety 60, 13-28."
)
LAWLESS_NADEAU = (
    "Lawless and Nadeau (1995). Some simple robust methods for the analysis of recurrent events. "
    "Technometrics 37, 158-168."
)
CROW = "Crow (1975). Reliability analysis for complex, repairable systems. AMSAA Technical Report 138."
MIL_HDBK_189 = "United States Department of Defense. MIL-HDBK-189, Reliability Growth Management."
