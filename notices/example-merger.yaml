# An invented company and terms.
venue: lse
stage: anticipated
date: 2019-06-18
company: {name: Example Data ASA, short_name: Example Data, ticker: EXDA}
currency: NOK
announced: 2019-06-18
meeting: {kind: egm, date: 2019-09-02}
actions:
  - kind: merger
    acquirer: Example Systems Oyj
    exchange_ratio: 0.12
    cash: 5.28
    acquirer_price: TBD
