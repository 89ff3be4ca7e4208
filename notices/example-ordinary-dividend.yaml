# An invented company and terms.
# A fully adjusted dividend, paid in another currency.
venue: nasdaq
stage: final
date: 2023-05-10
company: {name: Example Offshore ASA, short_name: Example Offshore, ticker: EXOF}
currency: NOK
ex_date: 2023-05-11
cum_price: 298.61234567
actions:
  - kind: ordinary_dividend
    fully_adjusted: true
    amount: 0.90
    currency: USD
    fx: USD/NOK 10.5432
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
