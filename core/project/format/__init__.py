"""The project's document, key by key, as FORMAT.md describes it.

Every key is spelt out here, never derived from a class, so that renaming a field cannot change the
format. To change it, raise `document.VERSION` and add to `migrations`.
"""
