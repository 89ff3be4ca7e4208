# How the new figures are rounded. An event's `text` can replace rounding.

rounding:
  by: explains_rounding
  yes: "{{ say('factor_rounding') }} {{ say('price_rounding') }} {{ say('dividend_future_rounding') }} {{ say('size_rounding') }}"
  no: ""
factor_rounding:
  by: rounded_factors
  one: The adjustment factor is rounded to {{ say('precision', rounding=roundings.factor) }}.
  each: Each adjustment factor is rounded to {{ say('precision', rounding=roundings.factor) }}.
  combined: The combined adjustment factor is rounded to {{ say('precision', rounding=roundings.factor) }}.
  none: ""
price_rounding:
  by: prices_rounded
  alike: >-
    New {{ say('prices', products=repriced_products) }} prices are rounded to
    {{ say('precision', rounding=price_precision) }}.
  apart: >-
    New exercise prices are rounded to {{ say('precision', rounding=roundings.strike) }}, and new
    {{ say('prices', products=repriced_futures) }} prices to {{ say('precision', rounding=roundings.future_price) }}.
  none: ""
dividend_future_rounding:
  by: rounds_dividend_futures_apart
  yes: New prices of dividend futures are rounded to {{ say('precision', rounding=roundings.dividend_future_price) }}.
  no: ""
size_rounding:
  by: sizes_rounded
  alike: The new contract size is rounded to {{ say('precision', rounding=adjustment.size_rounding) }}.
  apart: >-
    The new contract size is rounded to {{ say('precision', rounding=roundings.option_size) }} for options
    and to {{ say('precision', rounding=roundings.future_size) }} for other contracts.
  none: ""
precision:
  by: decimals_form
  none: the nearest whole number
  one: one decimal
  many: "{{ rounding.decimals|in_words }} decimals"
