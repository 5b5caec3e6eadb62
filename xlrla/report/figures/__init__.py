"""The figures, drawn by matplotlib as SVG."""
