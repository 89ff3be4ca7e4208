# An invented company and terms.
# The list that follows example-gross-return-dividend.yaml.
id: example-gross-return-dividend
venue: nasdaq
stage: new_series
date: 2021-03-24
company: {name: Example Skog AB, short_name: Example Skog, ticker: EXSK}
currency: SEK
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
