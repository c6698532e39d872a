"""Results to figures, HTML and PDF."""
