# An invented company and terms.
venue: lse
stage: final
date: 2019-08-07
company: {name: Example Forsikring ASA, short_name: Example Forsikring, ticker: EXFO}
currency: NOK
ex_date: 2019-08-08
cum_price: 380.70
actions:
  - kind: spin_off
    name: Example Bank ASA
    per_share: 0.1
    method: ratio
    price: 56.10
