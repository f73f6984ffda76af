"""The files of flow shops and assignments, and of orders."""
