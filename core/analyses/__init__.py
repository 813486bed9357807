"""One analysis for each page: settings in, a described result out."""
