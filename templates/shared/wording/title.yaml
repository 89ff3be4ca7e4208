# The title.

title:
  by: corrects
  yes: "Correction: {{ say('subject') }}"
  no: "{{ say('subject') }}"
subject:
  by: progress
  cancelled: "{{ say('stage_heading') }} in {{ company }}: {{ say('causes') }}"
  otherwise: "{{ say('stage_heading') }} in {{ company }} due to {{ say('causes') }}"
stage_heading:
  by: progress
  anticipated: Anticipated adjustment
  confirmed: Adjustment
  under_way: Adjustment
  adjusted: Adjustment
  new_series: New series
  no_adjustment: No adjustment
  cancelled: Cancelled adjustment
causes: "{{ each_action('named_cause')|listing }}"
named_cause: "{{ of_action(step, 'title') }}"
