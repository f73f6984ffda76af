"""A schedule as a Gantt chart, for paper and for a browser."""
