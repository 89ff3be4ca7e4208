# The sentences of a notice. Each is a small Jinja template; docs/venues.md lists what they can use.
# A venue's own wording.yaml overrides these one by one. A phrase that comes out empty is left out.

language: en
open: TBD
draft: DRAFT
draft_note: Not issued. The text and the figures may still change.
no_number: (number not yet given)
heading: Exchange Notice
document_title: >-
  {% if draft %}{{ say('draft') }}: {% endif %}{{ title() }}{% if number %} ({{ number }}){% endif %}

# ---- Paragraphs. An event's `text` can replace these.

title: >-
  {% if event.corrects %}Correction: {% endif %}
  {{ say('stage_heading') }} in {{ company }}
  {%- if stage == 'cancelled' %}: {% else %} due to {% endif %}{{ say('causes') }}

background: >-
  {% if stage == 'anticipated' %}
  {% if event.announced %}
  This notice is based on a press release from {{ event.company.name }} dated {{ event.announced|date }}.
  {% else %}
  This notice is based on the information made public so far.
  {% endif %}
  The terms may still change.
  {% endif %}

introduction: "{{ say('announcement') }} {{ say('ex_date_sentence') }} {{ say('outcome') }}"

approval: >-
  {% set meeting = event.meeting %}
  {% if meeting and not meeting.approved and stage != 'cancelled' %}
  {% set subject = 'The proposals are' if adjustment.steps[1:] else 'The ' ~ say('causes') ~ ' is' %}
  {% if meeting.date and meeting.date < date and meeting.approved is none %}
  The matter was put to the {{ say('meeting') }} of {{ say('meeting_time') }}.
  {% elif meeting.date and meeting.date < date %}
  {{ subject }} subject to approval by the {{ say('meeting') }} of {{ say('meeting_time') }}.
  {% elif meeting.date %}
  {{ subject }} subject to approval by the {{ say('meeting') }} to be held on {{ say('meeting_time') }}.
  {% else %}
  {{ subject }} subject to approval by {{ say('article', word=say('meeting')) }} {{ say('meeting') }}
  {%- if meeting.date is sameas OPEN %}, the date of which is still to be announced{% endif %}.
  {% endif %}
  {% endif %}

suspension: >-
  {% if schedule.suspended and adjusts and stage != 'new_series' %}
  {% if event.suspension_reason %}Owing to {{ event.suspension_reason.rstrip('.') }}, trading{% else %}Trading{% endif %}
  in {{ say('contracts') }}
  {% if done %}was{% elif event.ex_date == date %}is{% elif event.ex_date and event.ex_date < date %}was{% else %}will be{% endif %}
  suspended on {{ event.ex_date|date if event.ex_date else 'the ex-date' }}.
  {% if not done %}The adjustment will follow the close of trading
  {{ 'on ' ~ schedule.recalculation_date|date if event.recalculation_date else 'that day' }}.{% endif %}
  Trading {{ 'resumed' if schedule.resumption_date and schedule.resumption_date < date else 'resumes' }}
  on {{ schedule.resumption_date|date if schedule.resumption_date else 'the next trading day' }}.
  {% endif %}

effect: >-
  {% if stage == 'new_series' %}
  The table below lists each series with its new terms.
  {% elif adjusts %}
  {{ say('regular_effect') }} {{ say('other_effects') }} {{ say('series_mark') }}
  {{ say('gross_return_effect') }} {{ say('follow_up') }}
  {% endif %}

rounding: >-
  {% if recalculates and stage != 'new_series' %}
  {% set by = adjustment.roundings %}
  {% if regular.adjusts %}
  {% if venue.factor.several == 'each_rounded' and adjustment.steps|selectattr('factor')|list|length > 1 %}Each{% else %}The{% endif %}
  adjustment factor is rounded to {{ say('precision', rounding=by.factor) }}.
  {% endif %}
  {{ say('price_rounding') }}
  {% if regular.size.new and adjustment.future_sizes %}
  The new contract size is rounded to {{ say('precision', rounding=by.option_size) }} for options
  and to {{ say('precision', rounding=by.future_size) }} for other contracts.
  {% elif regular.size.new %}
  The new contract size is rounded to {{ say('precision', rounding=adjustment.size_rounding) }}.
  {% endif %}
  {% endif %}

closing: Members are asked to pass this information on to the clients concerned.

# ---- The pieces that the paragraphs are made of.

stage_heading: >-
  {% if stage == 'cancelled' %}Cancelled adjustment
  {% elif stage == 'new_series' %}New series
  {% elif not adjusts %}No adjustment
  {% elif stage == 'anticipated' %}Anticipated adjustment
  {% else %}Adjustment{% endif %}
causes: >-
  {% set found = namespace(causes=[]) %}
  {% for step in adjustment.steps %}{% set found.causes = found.causes + [say('cause', step=step)] %}{% endfor %}
  {{ found.causes|unique|listing }}
cause: "{{ step.action.called or of_action(step, 'cause') }}"
a_cause: "{{ say('article', word=say('cause', step=step)) }} {{ say('cause', step=step) }}"
article: "{{ 'an' if word[0]|lower in 'aeiou' and not (word|lower).startswith(('one', 'eu', 'uni', 'us')) else 'a' }}"
descriptions: >-
  {% for step in adjustment.steps %}{{ of_action(step, 'description') }}
  {%- if not loop.last %}{{ ', followed by ' if loop.first else ', and then ' }}{% endif %}{% endfor %}
comma_after_date: "{{ ',' if ',' in date|date }}"
meeting: >-
  {{ {'egm': 'Extraordinary General Meeting', 'agm': 'Annual General Meeting'}.get(event.meeting.kind, 'General Meeting') }}
meeting_time: >-
  {{ event.meeting.date|date }}
  {%- if event.meeting.time %}{{ say('comma_after_date') }} at {{ event.meeting.time|time }}{% endif %}
contracts: "{{ say('products', products=adjustment.products) }} in {{ company }} ({{ event.company.ticker }})"
products: >-
  {% if products|length > 3 and 'forwards' in products and 'futures' in products and gross_products|length == 2 %}
  {{ 'options, and ' if 'options' in products }}regular and gross return forwards and futures
  {% else %}{{ products|map('replace', '_', ' ')|listing }}{% endif %}
prices: >-
  {% set kinds = ['forward' if 'forwards' in products|join, 'future' if 'futures' in products|join]|select|join('/') %}
  {{ ['exercise' if 'options' in products, kinds]|select|listing }}
precision: >-
  {% if rounding.decimals == 0 %}the nearest whole number
  {% else %}{{ ['one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine', 'ten', 'eleven', 'twelve'][rounding.decimals - 1] }}
  decimal{{ 's' if rounding.decimals > 1 }}{% endif %}
shares: "{{ count|number }} {{ kind }} share{{ 's' if count != 1 }}"
indicative: indicative

announcement: >-
  {% set meeting = event.meeting %}
  {% if stage == 'cancelled' %}
  The {{ say('causes') }} in {{ event.company.name }} will not take place as announced.
  {% elif cash_offer %}
  {{ event.company.name }} is the subject of {{ say('descriptions') }}
  {%- if event.announced and stage != 'anticipated' %}, announced on {{ event.announced|date }}{% endif %}.
  {% elif meeting and meeting.approved %}
  The {{ say('meeting') }} of {{ event.company.name }}
  {%- if meeting.date %}, held on {{ say('meeting_time') }},{% endif %} approved {{ say('descriptions') }}.
  {% elif stage == 'anticipated' %}
  {{ event.company.name }} has proposed {{ say('descriptions') }}.
  {% elif event.announced %}
  On {{ event.announced|date }}, {{ event.company.name }} announced {{ say('descriptions') }}.
  {% else %}
  {{ event.company.name }} has announced {{ say('descriptions') }}.
  {% endif %}
ex_date_sentence: >-
  {% if stage == 'cancelled' or (not event.ex_date and (cash_offer or not adjusts)) %}
  {% elif not event.ex_date %}The ex-date is still to be decided.
  {% elif stage == 'anticipated' %}The ex-date is planned for {{ event.ex_date|date }}.
  {% else %}The ex-date {{ 'was' if event.ex_date < date else 'is' }} {{ event.ex_date|date }}.{% endif %}
outcome: >-
  {% if not adjusts %}
  {{ say('reason_for_no_adjustment') }} {{ letterhead.name }} will not adjust {{ say('contracts') }}.
  {% else %}
  {% if stage == 'anticipated' %}If this goes ahead,{% endif %}
  {{ letterhead.name }}
  {% if cash_offer %}{{ 'has brought' if done else 'will bring' }} forward the expiry of
  {% elif recalculates %}{{ 'has re-calculated' if done else 'will re-calculate' }}
  {% else %}{{ 'has adjusted' if done else 'will adjust' }}{% endif %}
  {% if recalculates and not regular.adjusts and not baskets and gross_products != adjustment.products|list %}
  {{ say('products', products=gross_products) }} in {{ company }} ({{ event.company.ticker }}).
  {% else %}{{ say('contracts') }}.{% endif %}
  {% endif %}
reason_for_no_adjustment: >-
  {% if stage == 'cancelled' %}
  {% elif adjustment.steps|selectattr('is_worthless_right')|list %}
  The issue price is not below the share price, so the right to subscribe has no value.
  {% elif stage != 'no_adjustment' %}The contracts are not adjusted for ordinary dividends.{% endif %}

regular_effect: >-
  {% if regular.adjusts %}
  {% set products = adjustment.regular_products or adjustment.products %}
  {% if two_methods and adjustment.regular_products %}The following applies to {{ say('products', products=products) }}.{% endif %}
  {% if adjustment.steps|selectattr('is_worthless_right')|list %}
  At the present share price the right to subscribe has no value. Should that remain so, no adjustment will be made for the offer.
  {% elif price_move is none %}
  Whether the contract size and the {{ say('prices', products=products) }} prices rise or fall depends on the final terms.
  {% else %}
  {% set size = say('size_effect') %}
  {% set moves %}{{ size }}{{ ', and ' if size }}the {{ say('prices', products=products) }} prices {{ say('move', move=price_move, many=true) }}.{% endset %}
  {% if done or (regular.factor.value and not indicative) %}{{ moves|capital }}
  {% elif regular.factor.value %}On the indicative figures, {{ moves }}
  {% else %}On the terms known so far, {{ moves }}{% endif %}
  {% endif %}
  {{ say('positions_effect') }}
  {% endif %}
move: >-
  {% if move == 'same' %}{{ 'will be' if not done else 'are' if many else 'is' }} unchanged
  {% elif done %}{{ 'have' if many else 'has' }} {{ 'increased' if move == 'up' else 'decreased' }}
  {% else %}will {{ 'increase' if move == 'up' else 'decrease' }}{% endif %}
size_effect: >-
  {% set size = adjustment.sizes[0] %}
  {% if size_move %}
  the contract size{{ ' of options' if adjustment.future_sizes }}
  {% if size_move == 'same' and adjustment.sizes|length > 1 %}of {{ size.old|number }}{% endif %}
  {{ say('move', move=size_move, many=false) }}
  {% if size_move == 'same' %}{% if adjustment.sizes|length == 1 %}at {{ size.old|number }}{% endif %}
  {% elif size.new %}from {{ size.old|number }} to {{ size.new|number }}{% endif %}
  {% endif %}
positions_effect: >-
  {% if adjustment.multiplier is none and event.adjust %}
  The number of contracts in each position will be multiplied in line with the split.
  {% elif adjustment.multiplier is none %}
  If each share is split into a whole number of shares, the split will multiply the number of contracts
  and leave their size as it is; otherwise it will increase the contract size.
  {% elif adjustment.multiplier > 1 %}
  The number of contracts in each position {{ 'has been' if done else 'will be' }} multiplied by {{ adjustment.multiplier }}.
  {% endif %}
gross_return_effect: >-
  {% if two_methods %}
  For {{ say('products', products=gross_products) }}, dividends
  {{ 'have been' if done else 'will be' }} subtracted from the price and do not change the contract size.
  {% if gross_return.factor %}In other respects they are adjusted like regular contracts.{% endif %}
  {% if adjustment.regular_products and not regular.adjusts %}
  Prices and sizes of {{ say('products', products=adjustment.regular_products) }} {{ say('move', move='same', many=true) }}.
  {% endif %}
  {% endif %}
other_effects: >-
  {% for step in adjustment.steps %}{{ of_action(step, 'effect') }} {% endfor %}
  {% if not recalculates and not cash_offer and not event.actions|selectattr('kind', 'eq', 'spin_off')|rejectattr('method')|list %}
  The contract size and the {{ say('prices', products=adjustment.products) }} prices {{ say('move', move='same', many=true) }}.
  {% endif %}
series_mark: >-
  {% if done and (regular.adjusts or baskets) %}
  {% if not venue.series.marks %}The version number of each adjusted series has been raised by one.
  {% elif baskets and venue.series.basket_mark %}The adjusted series are marked with “{{ venue.series.basket_mark }}” in their names.
  {% else %}The adjusted series are marked with “{{ venue.series.marks[0] }}” in their names, or with the next letter if they were marked before.
  {% endif %}
  {% endif %}
follow_up: >-
  {% if not done %}A further notice will follow {{ 'when more is known' if stage == 'anticipated' else 'with the final terms' }}.
  {% elif venue.series.own_notice and (regular.adjusts or baskets) %}New ISIN codes will follow in a separate notice.{% endif %}
price_rounding: >-
  {% set by = adjustment.roundings %}
  {% if has_options and has_futures and regular.adjusts and by.strike != by.future_price %}
  New exercise prices are rounded to {{ say('precision', rounding=by.strike) }}, and new
  {{ say('prices', products=adjustment.products|reject('eq', 'options')|list) }} prices to {{ say('precision', rounding=by.future_price) }}.
  {% else %}
  New {{ say('prices', products=adjustment.products if regular.adjusts else gross_products) }} prices are rounded to
  {{ say('precision', rounding=by.future_price if has_futures else by.strike) }}.
  {% endif %}

correction: >-
  {% if corrects %}
  This notice corrects notice {{ corrects.number }}. Reason: {{ corrects.reason.rstrip('.') }}.
  {% endif %}
earlier: >-
  {% if earlier %}
  This notice follows notice {{ earlier.number }} of {{ earlier.date|date }}.
  {% endif %}
series_files: >-
  {% if adjustment.series %}The full list of {{ adjustment.series|length|number }} series accompanies this notice as CSV and Excel files.{% endif %}
contact: >-
  {% set ways = [letterhead.phone, letterhead.email]|select|map('unbroken')|listing('or') %}
  {% if contacts or ways %}
  Questions about this notice can be put to {{ contacts|map(attribute='name')|listing('or') or letterhead.name }}
  {%- if ways %}, {{ 'telephone' if letterhead.phone else 'email' }} {{ ways }}{% endif %}.
  {% endif %}

# ---- Tables.

labels:
  company: Company
  ex_date: Ex-date
  cum_price: "{{ 'VWAP' if venue.cum_price.kind == 'vwap' else 'Closing price' }}"
  adjustment_date: Adjustment date
  method: Adjustment method
  old: Old
  new: New
  term: Term
  before: Earlier notice
  now: This notice
  not_stated: not stated
  changes: Changes since notice {{ earlier.number }}
  underlying: New underlying
  positions: New number of contracts
  minimum: "{{ 'New' if previous else 'Unchanged' }} minimum block trade size"
  deferral_threshold: "{{ 'New' if previous else 'Unchanged' }} deferral threshold"
block_trade: "{{ value|number }} contracts{% if previous %} (previously {{ previous|number }}){% endif %}"
adjustment_date: >-
  {% if schedule.recalculation_date %}{{ schedule.recalculation_date|date }}{{ say('comma_after_date') }} after close
  {% elif schedule.suspended %}The ex-date, after close
  {% else %}The trading day before the ex-date, after close{% endif %}
method: >-
  {% if cash_offer %}Early expiry at fair value
  {%- elif regular.adjusts %}
  Adjustment of the {{ say('prices', products=adjustment.products) }} prices
  {%- if regular.size.new %} and the contract size{% endif %}
  {%- if adjustment.multiplier and adjustment.multiplier > 1 %} and the number of contracts{% endif %}
  {%- elif recalculates %}Reduction of the price of gross return contracts
  {%- elif event.actions|selectattr('kind', 'eq', 'spin_off')|list %}Adjustment for the spin-off
  {%- elif adjusts %}Renaming, with no change to prices or sizes
  {%- else %}No adjustment{% endif %}
  {%- if adjustment.sections or adjustment.cites_sections %}, under {{ say('sections') }} of {{ say('rulebook') }}{% endif %}
sections: >-
  {% if adjustment.sections %}section{{ 's' if adjustment.sections|length > 1 }} {{ adjustment.sections|listing }}
  {% else %}section {{ say('open') }}{% endif %}
rulebook: the rules of {{ letterhead.name }}
underlying: >-
  {% if baskets %}
  A basket of 1 share in {{ event.company.name }}
  {%- for action in baskets %}{{ ' and' if loop.last else ',' }}
  {{ say('shares', count=action.per_share, kind='') if action.per_share else 'the shares received' }} in {{ action.name or 'the new company' }}
  {%- endfor %}
  {% endif %}
positions: >-
  {% if adjustment.multiplier and adjustment.multiplier > 1 %}Old number of contracts {{ venue.formats.times }} {{ adjustment.multiplier }}{% endif %}
ladders:
  sizes: Contract sizes
  option_sizes: Contract sizes of options
  future_sizes: Contract sizes of {{ say('products', products=adjustment.regular_products[1:]) }}
  strikes: Exercise prices, {{ event.currency }}
  future_prices: "{{ say('prices', products=adjustment.regular_products|reject('eq', 'options')|list or ['futures'])|capital }} prices, {{ event.currency }}"
  gross_return_prices: Prices of gross return contracts, {{ event.currency }}
series:
  caption: Series in {{ company }}, prices in {{ event.currency }}
  name: Series
  isin: ISIN
  new_name: New series
  new_version: New version
  new_isin: New ISIN
  expiry: Expiry
  price: Old price
  new_price: New price
  new_size: New size

# ---- Formulas: the heading over each, and what each symbol means.

headings:
  factor: >-
    {% if formula.step %}Adjustment factor{% if formula.number %} {{ formula.number }}{% endif %}
    {% else %}Combined adjustment factor{% endif %}
  theoretical: Theoretical value after the {{ 'issue' if formula.step.action.family == 'offering' else say('cause', step=formula.step) }}
  step_price: Share price used for the {{ say('cause', step=formula.step) }}
  effective_issue_price: Issue price with the missed dividend
  ordinary_dividend: Ordinary dividend in {{ event.currency }}
  special_dividend: Dividend in {{ event.currency }}
  repayment: Repayment in {{ event.currency }}
  new_price: New {{ say('prices', products=products) }} price
  new_size: New contract size
  gross_return_price: New gross return {{ say('prices', products=gross_products) }} price
  gross_return_size: Gross return contract size
meanings:
  factor: adjustment factor
  cum_price: >-
    {{ 'volume-weighted average price' if venue.cum_price.kind == 'vwap' else 'closing price' }} of the share on
    {{ schedule.cum_date|date if schedule.cum_date else 'the trading day before the ex-date' }}
  step_price: theoretical share price that the earlier actions leave, not rounded
  theoretical: theoretical value of the share afterwards, not rounded
  ordinary_dividend: ordinary dividend per share
  special_dividend: extraordinary dividend per share
  repayment: amount repaid per share
  paid: amount per share in the currency of payment
  exchange_rate: exchange rate
  shares_before: number of shares before the change
  shares_after: number of shares that these become
  held_shares: number of shares held
  bonus_shares: number of bonus shares received for them
  old_shares: number of shares outstanding before the issue
  new_shares: number of new shares
  total_shares: number of shares after the issue
  issue_price: subscription price
  missed_dividend: dividend that the new shares do not carry
  effective_issue_price: subscription price plus that dividend
  spun_off_shares: number of shares received for each share
  spun_off_price: price of a share received
  ex_price: price of the share on the ex-date
  exchange_ratio: number of the acquirer’s shares for each share
  merger_cash: cash for each share
  acquirer_price: price of the acquirer’s share
  old_price: price before the adjustment
  new_price: price after the adjustment
  old_size: contract size before the adjustment
  new_size: contract size after the adjustment

# ---- Actions. A kind uses its family's phrases unless it has its own.
#   cause        its name in a title
#   description  how the introduction states it
#   conditions   one line of terms
#   effect       what it does besides changing prices and sizes
#   terms        rows for a table of terms

cash: >-
  {% if action.amount %}of {{ money(action.amount, currency) }} per share{% else %}of an amount still to be decided{% endif %}
conversion: >-
  {% if action.fx %}, converted at {{ action.fx }}
  {% elif step.symbol('exchange_rate') %}, exchange rate {{ say('open') }}{% endif %}

actions:
  special_dividend: {cause: extraordinary dividend}
  capital_repayment: {cause: capital repayment}
  redemption: {cause: redemption}
  distribution:
    description: >-
      {{ say('a_cause', step=step) }} {{ say('cash', action=action, currency=currency) }}
      {%- if action.ordinary %}, in addition to an ordinary dividend of {{ money(action.ordinary, currency) }}
      {%- elif action.ordinary is sameas OPEN %}, in addition to an ordinary dividend still to be decided{% endif %}
    conditions: >-
      {{ say('cause', step=step)|capital }}: {{ money(action.amount, currency) }}{{ ' per share' if action.amount }}
      {%- if action.ordinary or action.ordinary is sameas OPEN %}; ordinary dividend: {{ money(action.ordinary, currency) }}{% endif %}
      {{- say('conversion', action=action, step=step) }}
    effect: ""
    terms:
      amount:
        label: "{{ say('cause', step=step)|capital }}"
        value: "{{ money(action.amount, currency) }}{{ ' per share' if action.amount }}{{ say('conversion', action=action, step=step) }}"
      ordinary:
        label: Ordinary dividend
        value: "{% if action.ordinary or action.ordinary is sameas OPEN %}{{ money(action.ordinary, currency) }}{{ ' per share' if action.ordinary }}{% endif %}"

  ordinary_dividend:
    cause: ordinary dividend
    description: "{{ say('a_cause', step=step) }} {{ say('cash', action=action, currency=currency) }}"
    conditions: "{{ say('cause', step=step)|capital }}: {{ of_action(step, 'terms.amount.value') }}"
    effect: "{% if step.factor %}The contracts are adjusted for the whole of every dividend.{% endif %}"
    terms:
      amount:
        label: "{{ say('cause', step=step)|capital }}"
        value: "{{ money(action.amount, currency) }}{{ ' per share' if action.amount }}{{ say('conversion', action=action, step=step) }}"

  reverse_split: {cause: reverse split}
  split:
    cause: split
    description: >-
      {{ say('a_cause', step=step) }}
      {% if action.shares_before and action.shares_after %}
      of {{ say('shares', count=action.shares_before, kind='old') }} into {{ say('shares', count=action.shares_after, kind='new') }}
      {% else %}at a ratio still to be decided{% endif %}
    conditions: "{{ say('cause', step=step)|capital }}: {{ of_action(step, 'terms.ratio.value') }}"
    effect: ""
    terms:
      ratio:
        label: "{{ say('cause', step=step)|capital }}"
        value: >-
          {% if action.shares_before or action.shares_after %}
          {{ say('shares', count=action.shares_before, kind='old') }} into {{ say('shares', count=action.shares_after, kind='new') }}
          {% else %}{{ say('open') }}{% endif %}

  bonus_issue:
    cause: bonus issue
    description: >-
      {{ say('a_cause', step=step) }}
      {% if action.old_shares and action.new_shares %}of {{ of_action(step, 'terms.ratio.value') }}
      {% else %}at a ratio still to be decided{% endif %}
    conditions: "{{ say('cause', step=step)|capital }}: {{ of_action(step, 'terms.ratio.value') }}"
    effect: ""
    terms:
      ratio:
        label: "{{ say('cause', step=step)|capital }}"
        value: >-
          {% if action.old_shares or action.new_shares %}
          {{ say('shares', count=action.new_shares, kind='new') }} for {{ say('shares', count=action.old_shares, kind='existing') }}
          {% else %}{{ say('open') }}{% endif %}

  rights_issue: {cause: rights issue}
  repair_issue: {cause: repair issue}
  subsequent_offering: {cause: subsequent offering}
  offering:
    description: >-
      {{ say('a_cause', step=step) }}
      {% if action.new_shares %}
      of {{ 'up to ' if action.up_to }}{{ say('shares', count=action.new_shares, kind='new') }}
      {% if action.old_shares %}on {{ say('shares', count=action.old_shares, kind='existing') }}{% endif %}
      {% endif %}
      {% if action.issue_price %}at {{ money(action.issue_price) }} per share
      {% elif action.new_shares %}at a price still to be decided
      {% else %}on terms still to be decided{% endif %}
    conditions: >-
      {% set total = step.symbol('total_shares') %}
      {{ say('cause', step=step)|capital }}:
      {% set is_ratio = total and total.value and total.value < 10000 %}
      {% if not is_ratio %}shares prior to the offer {{ action.old_shares|number }};{% endif %}
      {% if is_ratio %}{{ 'up to ' if action.up_to }}{{ figure(total) }} shares after the offer for every {{ action.old_shares|number }} prior to it;
      {% elif total and (total.value or not action.new_shares) %}shares after the offer {{ 'up to ' if action.up_to and total.value }}{{ figure(total) }};
      {% else %}new shares {{ of_action(step, 'terms.new.value') }};{% endif %}
      issue price {{ money(action.issue_price) }}
      {%- if of_action(step, 'terms.missed.value') %}; missed dividend {{ money(action.missed_dividend) }}{% endif %}
    effect: ""
    terms:
      price:
        label: Subscription price ({{ symbol(step.symbol('issue_price')) }})
        value: "{{ money(action.issue_price) }}"
      old:
        label: Outstanding shares, {{ symbol(step.symbol('old_shares')) }}
        value: "{{ action.old_shares|number }}"
      new:
        label: New shares, {{ symbol(step.symbol('new_shares')) }}
        value: "{{ 'up to ' if action.up_to and action.new_shares }}{{ action.new_shares|number }}"
      missed:
        label: Dividend that the new shares do not carry
        value: "{% if action.missed_dividend or action.missed_dividend is sameas OPEN %}{{ money(action.missed_dividend) }}{% endif %}"

  spin_off:
    cause: spin-off
    description: >-
      {{ say('a_cause', step=step) }}{% if action.name %} of {{ action.name }}{% endif %}
      {%- if action.per_share %}, with {{ say('shares', count=action.per_share, kind='') }} received for each share held
      {%- else %} on terms still to be decided{% endif %}
    conditions: >-
      {{ say('cause', step=step)|capital }}{% if action.name %} of {{ action.name }}{% endif %}:
      shares received for each share {{ action.per_share|number }}
      {%- if action.method == 'ratio' %}; price of a share received {{ money(action.price) }}
      {%- elif action.method == 'ex_price' %}; share price on the ex-date {{ money(action.ex_price) }}
      {%- elif not action.method %}; method {{ say('open') }}{% endif %}
    effect: >-
      {% if action.method == 'basket' %}
      {% if action is sameas baskets[0] %}The underlying {{ 'has become' if done else 'will become' }} a basket of the existing share and the shares received for it.{% endif %}
      {% elif not action.method %}The method of adjusting for the spin-off is still to be decided.{% endif %}
    terms:
      name: {label: Company spun off, value: "{{ action.name|text }}"}
      per_share: {label: Shares received for each share, value: "{{ action.per_share|number }}"}
      price:
        label: Price of a share received
        value: "{{ money(action.price) if action.method == 'ratio' }}"
      ex_price:
        label: Share price on the ex-date
        value: "{{ money(action.ex_price) if action.method == 'ex_price' }}"

  merger:
    cause: merger
    description: >-
      {{ say('a_cause', step=step) }}{% if action.acquirer %} with {{ action.acquirer }}{% endif %}
      {%- if action.exchange_ratio %}, in which each share is exchanged for {{ say('shares', count=action.exchange_ratio, kind='') }} in the acquirer
      {%- if action.cash %} and {{ money(action.cash) }} in cash{% elif action.cash is sameas OPEN %} and a cash amount still to be decided{% endif %}
      {%- else %} on terms still to be decided{% endif %}
    conditions: >-
      {{ say('cause', step=step)|capital }}{% if action.acquirer %} with {{ action.acquirer }}{% endif %}:
      exchange ratio {{ action.exchange_ratio|number }}
      {%- if of_action(step, 'terms.cash.value') %}; cash per share {{ money(action.cash) }}; price of the acquirer’s share {{ money(action.acquirer_price) }}{% endif %}
    effect: >-
      The underlying {{ 'is now' if done else 'will be' }} the share of {{ action.acquirer or 'the acquirer' }}.
    terms:
      acquirer: {label: Acquirer, value: "{{ action.acquirer|text }}"}
      ratio: {label: Acquirer’s shares for each share, value: "{{ action.exchange_ratio|number }}"}
      cash:
        label: Cash for each share
        value: "{{ money(action.cash) if action.cash or action.cash is sameas OPEN }}"
      price:
        label: Price of the acquirer’s share
        value: "{{ money(action.acquirer_price) if action.cash or action.cash is sameas OPEN }}"

  cash_offer:
    cause: cash offer
    description: >-
      {{ say('a_cause', step=step) }}{% if action.bidder %} from {{ action.bidder }}{% endif %}
      {{ 'at ' ~ money(action.price) ~ ' per share' if action.price else 'at a price still to be decided' }}
    conditions: >-
      {{ say('cause', step=step)|capital }}{% if action.bidder %} from {{ action.bidder }}{% endif %}:
      {{ money(action.price) }}{{ ' per share' if action.price }}
    effect: >-
      {% set past = action.new_expiry and action.new_expiry < date %}
      The contracts {{ 'expired' if past else 'will expire' }} early, on {{ action.new_expiry|date if action.new_expiry else 'a date still to be decided' }},
      and {{ 'are' if past else 'will be' }} settled at fair value.
    terms:
      bidder: {label: Bidder, value: "{{ action.bidder|text }}"}
      price: {label: Offer price, value: "{{ money(action.price) }}"}
      expiry: {label: New expiry date, value: "{{ action.new_expiry|date }}"}
      volatility: {label: Volatility, value: "{{ action.volatility|text if action.volatility is not none }}"}
      interest: {label: Interest rate, value: "{{ action.interest_rate|text if action.interest_rate is not none }}"}
      dividends: {label: Expected dividends, value: "{{ action.dividends|text if action.dividends is not none }}"}

  ticker_change:
    cause: "{{ 'change of ISIN' if action.new_ticker is none and action.new_isin is not none else 'ticker change' }}"
    description: >-
      {{ say('a_cause', step=step) }}
      {%- if action.new_ticker %} from {{ event.company.ticker }} to {{ action.new_ticker }}
      {%- if action.new_isin %}, with the new ISIN {{ action.new_isin }}{% endif %}
      {%- elif action.new_isin and action.new_ticker is none %} to {{ action.new_isin }}{% endif %}
    conditions: >-
      {% for label, value in terms_of(step) %}{{ label }}: {{ value }}{{ '. ' if not loop.last }}{% endfor %}
    effect: >-
      {% if action.new_ticker %}The contracts {{ 'now trade' if done and event.ex_date and event.ex_date <= date else 'will trade' }} under the ticker {{ action.new_ticker }}.{% endif %}
    terms:
      ticker:
        label: New ticker
        value: "{{ action.new_ticker|text if action.new_ticker is not none or action.new_isin is none }}"
      isin:
        label: New ISIN of the share
        value: "{{ action.new_isin|text if action.new_isin is not none }}"
