# An invented company and terms.
venue: nasdaq
stage: confirmed
date: 2023-11-08
company: {name: Example Tobak AB, short_name: Example Tobak, ticker: EXTO}
currency: SEK
actions:
  - kind: cash_offer
    bidder: Example Holdings BV
    price: 116.00
    new_expiry: 2023-11-17
    volatility: 24.5%
    interest_rate: 3.9%
    dividends: SEK 0.93, ex-date 2024-04-26
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
