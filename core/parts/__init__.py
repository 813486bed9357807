"""Which part each event concerns: from a code column, or learnt from the descriptions."""
