# What every venue starts from. A venue's own venue.yaml overrides it key by key.

contract_size: 100
numbering: "{n}/{yyyy}"
calendar: {}
cum_price: {kind: close}
factor: {form: ratio, letter: R, several: rounded_once}
series: {}
formats: {}
letterhead: {}

# The names in formulas. _ starts a subscript and ^ a superscript.
symbols:
  cum_price: P_cum
  step_price: P
  theoretical: P_ex
  ordinary_dividend: D_ordinary
  special_dividend: D_special
  repayment: C_repaid
  exchange_rate: FX
  shares_before: n_before
  shares_after: n_after
  held_shares: n_held
  bonus_shares: n_bonus
  old_shares: n_cum
  new_shares: n_new
  issue_price: E
  missed_dividend: D_missed
  effective_issue_price: E_total
  spun_off_shares: n_received
  spun_off_price: P_received
  ex_price: P_ex
  exchange_ratio: n_acquirer
  merger_cash: C
  acquirer_price: P_acquirer
  tender_fraction: f
  tender_price: T
  basket_fixing: Fixing
  last_price: Last
  old_price: X_cum
  new_price: X_ex
  old_size: N_cum
  new_size: N_ex
