"""The Predict view: contours, the surface, the profiler and the table of predictions."""
