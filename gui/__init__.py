"""The window. It shows what core describes, and computes nothing itself."""
