name: enrich
description: One record for each lead, with its company from the cheapest source that is sure enough.
parameters: { api: "http://localhost:8080" }
budget: 0.25
fields:
  company: { inputConfidence: 0.7, accept: 0.8 }   # what people type into a form is checked
steps:
  - clean:
      "*": [trim]
      email: [lower_case]
  - validate:
      email: [required, email]
  - unique: { by: [email], keep: best }
  - name: crm
    lookup: { path: crm.json, input: { records: contacts }, match: { email: mail } }
    provides: { company: $_.account.name, owner: $_.account.owner }
    confidence: 0.9
  - name: vendor
    http:
      url: "{param:api}/people/batch"
      auth: { bearer: "{env:VENDOR_KEY}" }
      body: { emails: "{email}" }
      batch: { size: 100, items: people, key: email }
    provides: { company: $_.employer.name }
    confidence: $_.score
    cost: 0.05                     # for each address, not each request
tests:
  - name: a lead in the CRM costs nothing
    input: { email: " Ann@Initech.example", company: initech }
    expect: { company: Initech LLC, owner: north }
    cost: 0
  - name: duplicates are merged and paid for once
    input:
      - { email: a@x.example, name: A, phone: "" }
      - { email: A@X.example, name: "", phone: "555 0100" }
    answers: { vendor: { employer: { name: X }, score: 0.95 } }
    expect: [{ name: A, phone: "555 0100", company: X }]
    cost: 0.05
  - name: a vendor that is unsure loses to what was typed
    input: { email: info@x.example, company: X Ltd }
    answers: { vendor: { employer: { name: X }, score: 0.6 } }
    expect: { company: X Ltd }
