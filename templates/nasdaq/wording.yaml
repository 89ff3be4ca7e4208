# Where Nasdaq's wording differs from shared/wording.yaml, and the rows of its table.

subheading: Derivatives – Product Information {{ number or say('no_number') }}
introduction: >-
  {{ say('announcement') }} {{ say('approval') if not (event.text and event.text.approval) }}
  {{ say('ex_date_sentence') }} {{ say('outcome') }}
rounding: >-
  {% if done and recalculates and stage != 'new_series' %}
  {{ say('price_rounding') }}
  {% if regular.size.new %}The new contract size is rounded to {{ say('precision', rounding=adjustment.size_rounding) }}.{% endif %}
  {% if has_futures %}
  {{ say('prices', products=adjustment.products|reject('eq', 'options')|list)|capital }} prices are re-calculated
  and rounded trade by trade, not on the net position.
  {% endif %}
  {% endif %}
caption: >-
  {{ 'Re-calculation of' if recalculates else 'Adjustment of' if adjusts else 'No re-calculation of' }}
  stock {{ say('products', products=gross_products if two_methods and not regular.adjusts and not baskets else adjustment.products) }}
recalculation_date: >-
  After 19.30 (CET),
  {% if schedule.recalculation_date %}{{ schedule.recalculation_date|date }}
  {% elif schedule.suspended %}on the ex-date
  {% else %}on the trading day before the ex-date{% endif %}
footnote: >-
  {{ symbol(cum_price) }} is the volume-weighted average price of the share on the trading day before the ex-date
  {%- if venue.cum_price.decimals is not none %}, with {{ venue.cum_price.decimals }} decimals{% endif %}.
  {% for one in symbols if one.key in ('ordinary_dividend', 'special_dividend', 'missed_dividend') %}
  {{ symbol(one) }} is the {{ say('meanings.' ~ one.key) }}.
  {% endfor %}

labels:
  conditions: Conditions
  recalculation_date: Date of re-calculation
  rules: Rules and Regulations of {{ letterhead.name }}
  unchanged: Unchanged
