steps:
  - lookup: { path: accounts.csv, match: { account: code } }
    provides: [owner, tier]
