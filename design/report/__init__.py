"""Pages to look at: Jinja for text and tables, and Plotly figures as plain data."""
