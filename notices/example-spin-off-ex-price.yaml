# An invented company and terms.
# Trading is suspended until the price on the ex-date is known.
venue: lse
stage: confirmed
date: 2019-04-02
company: {name: Example Media ASA, short_name: Example Media, ticker: EXME}
currency: NOK
ex_date: 2019-04-10
actions:
  - kind: spin_off
    name: Example Annonser ASA
    per_share: 1
    method: ex_price
