"""What the dialogs that open data offer."""

DATA_FILES = "*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xlsb *.xls *.ods *.htm *.html"
RECIPES = "Recipes (*.json);;All files (*)"
