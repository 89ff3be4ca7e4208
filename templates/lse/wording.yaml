# Where the London Stock Exchange's wording differs from the shared files.

heading: Market Notice
title:
  by: corrects
  yes: "Correction: {{ say('subject') }}"
  no: "{{ say('subject') }}"
subject: "{{ say('headline') }}: {{ say('causes') }} – {{ event.company.name }} ({{ event.company.ticker }})"
headline:
  by: suspension_standing
  none: "{{ say('stage_heading') }}"
  otherwise: Suspension of trading and {{ say('stage_heading')|lower }}
closing: "Any questions about this notice should be addressed to:"
rulebook: the CurveGlobal Markets Trading Services Description
series_mark:
  by: marking
  none: ""
  basket_ticker: The names of the adjusted series start with {{ basket.ticker }}.
  next_version: The version number of each adjusted series has been raised by one.
  otherwise: The name of each adjusted series ends in a new letter.

actions:
  special_dividend: {cause: special dividend}
meanings:
  special_dividend: special dividend per share
