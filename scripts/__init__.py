"""Tools for working on permbees. Run each as a module, from the project's folder."""
