"""Plotly figures, as plain JSON. `{% chart %}` in templatetags/charts.py puts one on a page."""
