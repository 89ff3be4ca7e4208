# Where Eurex's wording differs from the shared files.

heading: Corporate Action Notice
actions:
  special_dividend: {cause: special dividend}
meanings:
  special_dividend: special dividend per share
