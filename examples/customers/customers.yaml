name: customers
parameters: { since: 2030-01-01 }
steps:
  # Written first, but dearer than the shop's own data, so it runs second, and only where that has no age.
  - name: age service
    script: steps/Get-Age.ps1
    provides: [age]
    cost: 0.10
    confidence: 0.7
  - name: shop
    lookup: { path: shop.json, match: email }
    provides: [age, history]
  - name: drop old items
    set:
      history: $history.Where{ $_.bought -ge $param:since }
  - name: group
    set:
      group: "$history.Count -eq 0 ? 'lapsed' : $age -lt 35 ? 'young regular' : 'regular'"
tests:
  - name: the shop's own data makes the service needless
    input: { email: a@example.org }
    answers:
      shop: { age: 30, history: [{ item: tent, bought: 2031-01-01 }] }
    expect: { age: 30, group: young regular }
    cost: 0
