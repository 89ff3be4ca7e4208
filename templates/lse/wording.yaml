# Where the London Stock Exchange's wording differs from shared/wording.yaml.

heading: Market Notice
title: >-
  {% set suspended = schedule.suspended and adjusts and stage != 'new_series' %}
  {% if event.corrects %}Correction: {% endif %}
  {% if suspended %}Suspension of trading and {{ say('stage_heading')|lower }}{% else %}{{ say('stage_heading') }}{% endif %}:
  {{ say('causes') }} – {{ event.company.name }} ({{ event.company.ticker }})
closing: "Any questions about this notice should be addressed to:"
rulebook: the CurveGlobal Markets Trading Services Description
series_mark: >-
  {% if done and (regular.adjusts or baskets) %}A letter has been added to the name of each adjusted series.{% endif %}

actions:
  special_dividend: {cause: special dividend}
meanings:
  special_dividend: special dividend per share
