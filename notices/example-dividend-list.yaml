# Invented companies and terms.
# One notice for all of a day's ordinary dividends, from a list of the whole market's series.
venue: nasdaq
stage: new_series
date: 2024-10-30
ex_date: 2024-10-30
series: example-market-series.csv
dividends:
  - {company: Example Skog AB, ticker: EXSK, currency: SEK, amount: 3.25}
  - {company: Example Paperi Oyj, ticker: EXPA, currency: EUR, amount: 0.75}
  - {company: Example Vind A/S, ticker: EXVI, currency: DKK, amount: 7.00}
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
