"""The reading card: how a file is read, in a few lines that its owner can check at a glance."""
