"""Langseth and Lindqvist's model of competing mechanisms and maintenance quality."""
