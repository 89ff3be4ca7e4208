"""From figures to pages: wording, layout, formulas, PDF and the series files."""
