"""A report laid out as pages, which the preview and the PDF both paint."""
