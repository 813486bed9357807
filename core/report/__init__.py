"""Results as findings, tables and charts, and their plain-text and spreadsheet forms."""
