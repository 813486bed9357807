"""What the dialogs that open data offer."""

DATA_FILES = "*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xlsb *.xls *.ods *.htm *.html *.json *.jsonl *.ndjson"
RECIPES = "Recipes (*.json);;All files (*)"
