"""Readers of users' files: bytes in, and numbers out."""
