# An invented company and terms.
venue: nasdaq
stage: cancelled
date: 2020-03-30
company: {name: Example Bank AB, short_name: Example Bank, ticker: EXBA}
currency: SEK
actions:
  - kind: special_dividend
    amount: 2.00
remarks: The board withdrew its proposal on March 27, 2020.
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
