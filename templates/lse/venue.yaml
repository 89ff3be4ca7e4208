# CurveGlobal's rules for Norwegian shares: published for rights and repair issues, and derived
# for other actions.
name: London Stock Exchange
timezone: Europe/London
currency: NOK
products: [options, futures]
numbering: "{yyyy}/{nnn}"

calendar:
  by_currency: {NOK: XOSL, GBP: XLON, GBX: XLON}

cum_price: {kind: vwap}
factor: {form: inverse, letter: A, several: rounded_once}

rounding:
  factor: 6
  strike: 2
  future_price: 4
  size: 0

series:
  # That a letter is added is published; this order is assumed.
  marks: [X, Y, Z]

rulebook:
  seen_2019:
    from: 2019-01-01
    until: 2019-12-31
    sections:
      any: "3.7"

symbols:
  cum_price: P_cum^vwap

letterhead:
  division: CurveGlobal Markets
  phone: +44 (0)20 7797 3617
  email: ETD.operations@lseg.com
  address:
    - Derivatives Operations
    - London Stock Exchange
    - Client and Market Services, LSEG
  footer:
    - London Stock Exchange Group
