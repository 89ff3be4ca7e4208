# An invented company and terms.
# Each series expires early, and is settled at the value that the model gives.
venue: nasdaq
stage: final
date: 2023-11-17
company: {name: Example Tobak AB, short_name: Example Tobak, ticker: EXTO}
currency: SEK
actions:
  - kind: cash_offer
    bidder: Example Holdings BV
    price: 116.00
    new_expiry: 2023-11-17
    valuation:
      price: 115.85
      volatility: 24.5%
      rate: [{days: 30, rate: 3.9%}, {days: 360, rate: 4.1%}]
      dividends: [{ex_date: 2024-04-26, amount: 0.93}]
series: example-tobak-series.csv
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
