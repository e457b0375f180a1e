name: orders
steps:
  - clean:
      customer: [normalize_whitespace]
      email: [trim, lower_case]
      country: [upper_case]
      ordered: [{ to_date: { from: dd.MM.yyyy } }]
      quantity: [to_int]
      unit_price: [to_decimal]
  - validate:
      email: [required, email]
  - filter: $quantity -gt 0
  - name: countries
    lookup: { path: countries.csv, match: { country: code } }
    provides: [currency]
  - set:
      total: $quantity * $unit_price
  - select: [order, customer, email, ordered, currency, total]
tests:
  - name: an order is cleaned and priced
    input: { order: "0001", customer: Ada, email: " A@Example.org", country: de, ordered: 03.02.2031, quantity: 3, unit_price: 19.90 }
    expect: { email: a@example.org, ordered: 2031-02-03, currency: EUR, total: 59.70 }
  - name: a broken address is turned away
    input: { email: nobody, quantity: 1 }
    status: rejected
    errors: [email]
