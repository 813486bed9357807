"""From fitted intensity models to tests, diagnostics and findings."""
