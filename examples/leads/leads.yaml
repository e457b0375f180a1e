name: leads
parameters: { api: "http://localhost:8080" }
budget: 25                       # for the whole run; -Budget overrides
maxCallCost: 5                   # a collector dearer than this is never called
fields:
  company: { accept: 0.8 }       # a value this sure is not asked for again
steps:
  - clean:
      email: [trim, lower_case]
      joined: [{ to_date: { from: dd/MM/yyyy } }]
      price: [{ to_decimal: { culture: de-DE } }]
  - validate:
      email: [required, { email: { message: "not an address" } }]
  - name: vendor
    http:
      url: "{param:api}/people/{email}"
      headers: { Authorization: "Bearer {env:VENDOR_KEY}" }
      rate: 10/s
    provides: { company: $_.employer.name }
    cost: 0.02
    confidence: $_.score
    cache: 30d
  - name: crm
    lookup: { path: crm.csv, match: { email: mail } }     # record field: table column
    provides: [company]
    confidence: 0.9
  - set:
      total: ($seats * $price).Round(2)
tests:
  - name: a known address costs nothing
    input: { email: " A@Example.org", joined: 01/02/2020, seats: 2, price: 5 }
    answers: { crm: { company: Initech } }
    expect: { company: Initech, total: 10 }
    cost: 0
