# An invented company and terms.
# The right is worth nothing, so nothing is adjusted.
venue: nasdaq
stage: no_adjustment
date: 2023-09-12
company: {name: Example Fastighet AB, short_name: Example Fastighet, ticker: EXFA}
currency: SEK
ex_date: 2023-09-13
cum_price: 11.82
actions:
  - kind: rights_issue
    old_shares: 4
    new_shares: 1
    issue_price: 12.50
contacts:
  - {name: Product Manager, title: Product Management}
  - {name: Head of Products, title: Product Management}
