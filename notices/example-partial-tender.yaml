# An invented company and terms.
# A share in pence, to which LSE's own policy applies.
venue: lse
stage: final
date: 2019-05-16
company: {name: Example Hotels plc, short_name: Example Hotels, ticker: EXHO}
currency: GBX
ex_date: 2019-05-17
cum_price: 645
actions:
  - kind: partial_tender
    fraction: 20%
    price: 700
