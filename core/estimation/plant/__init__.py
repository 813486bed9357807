"""Assets of many kinds, each compared with its own."""
