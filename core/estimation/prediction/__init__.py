"""What forecasts, overhaul plans and studies share: drawn parameters, risks and present practice."""
