# What a notice says of those before it.

correction:
  by: corrects
  yes: >-
    This notice corrects notice {{ correction.named }}. {{ say('others_corrected') }}
    Reason: {{ correction_reason }}.
  no: ""
others_corrected:
  by: other_notices_corrected
  none: ""
  one: It also corrects notice {{ correction.others|listing }}.
  many: It also corrects notices {{ correction.others|listing }}.
earlier:
  by: earlier
  yes: This notice follows notice {{ earlier.number }} of {{ earlier.date|date }}.
  no: ""

corrected_lists: >-
  {{ say('corrected_prices') }} {{ say('corrected_series') }} {{ say('added_series') }} {{ say('removed_series') }}
  {{ say('where_corrected_series_are') }}
corrected_prices:
  by: prices_corrected
  none: ""
  one: The correction changes one of the listed new prices.
  many: The correction changes {{ correction.prices|number }} of the listed new prices.
corrected_series:
  by: series_corrected
  none: ""
  one: The new terms of one of the {{ correction.series.total|number }} series have changed.
  many: The new terms of {{ correction.series.changed|number }} of the {{ correction.series.total|number }} series have changed.
added_series:
  by: series_added
  none: ""
  one: One series has been added to the list.
  many: "{{ correction.series.added|number }} series have been added to the list."
removed_series:
  by: series_removed
  none: ""
  one: One series has been taken off the list.
  many: "{{ correction.series.removed|number }} series have been taken off the list."
where_corrected_series_are:
  by: corrects_series
  yes: The CSV and Excel files that accompany this notice have every series as corrected, and replace the earlier files.
  no: ""
