"""Readers and writers: text in, checked problem out."""
