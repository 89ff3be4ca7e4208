# The terms and result of Nasdaq's notice 92/18.
venue: nasdaq
stage: final
number: 92/18
date: 2018-07-03
company: {name: Jyske Bank A/S, short_name: Jyske Bank, ticker: JYSK}
currency: DKK
products: [options, futures]
meeting: {kind: egm, date: 2018-07-03, approved: true}
ex_date: 2018-07-04
cum_price: 350.0867143
actions:
  - kind: special_dividend
    called: extra distribution
    amount: 5.89
expect: {factor: 0.9831756, contract_size: 102}
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
