# A new ticker or ISIN.

new_ticker_line: "{{ of_action(step, 'terms.ticker.label') }}: {{ of_action(step, 'terms.ticker.value') }}"
new_isin_line: "{{ of_action(step, 'terms.isin.label') }}: {{ of_action(step, 'terms.isin.value') }}"
with_new_isin:
  by: action.new_isin
  yes: with the new ISIN {{ action.new_isin }}
  no: ""
to_new_isin:
  by: action.new_isin
  yes: to {{ action.new_isin }}
  no: ""
to_new_ticker:
  by: action.new_ticker
  yes: from {{ event.company.ticker }} to {{ action.new_ticker }}
  no: ""
new_ticker_effect:
  by: new_ticker_standing
  in_use: The contracts now trade under the ticker {{ action.new_ticker }}.
  to_come: The contracts will trade under the ticker {{ action.new_ticker }}.
  none: ""
new_isin_effect:
  by: action.new_isin
  yes: The new ISIN of the underlying share is {{ action.new_isin }}.
  no: ""

actions:
  ticker_change:
    cause:
      by: renames
      isin: change of ISIN
      otherwise: ticker change
    title: "{{ say('cause') }}"
    description:
      by: renames
      isin: "{{ say('a_cause') }} {{ say('to_new_isin') }}"
      otherwise: "{{ say('a_cause') }} {{ say('to_new_ticker') }} {{ say('with_new_isin') }}"
    conditions:
      by: renames
      ticker: "{{ say('new_ticker_line') }}"
      isin: "{{ say('new_isin_line') }}"
      both: "{{ say('new_ticker_line') }}. {{ say('new_isin_line') }}"
    effect: "{{ say('new_ticker_effect') }} {{ say('new_isin_effect') }}"
    terms:
      ticker:
        label: New ticker
        value:
          by: renames
          isin: ""
          otherwise: "{{ action.new_ticker|text }}"
      isin: {label: New ISIN of the share, value: "{{ term.new_isin }}"}
