# An invented company and terms.
# One notice with two methods, and a list of series.
venue: nasdaq
stage: final
date: 2021-03-24
company: {name: Example Skog AB, short_name: Example Skog, ticker: EXSK}
currency: SEK
meeting: {kind: agm, date: 2021-03-24, approved: true}
ex_date: 2021-03-25
cum_price: 231.45678912
actions:
  - kind: special_dividend
    amount: 9.00
    ordinary: 6.00
series: example-skog-series.csv
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
