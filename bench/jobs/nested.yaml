steps:
  - filter: $status -ne 'void'
  - set:
      email: $user.email
      city: $user.address.city
      total: $item.qty * $item.price
  - clean:
      email: [trim, lower_case]
  - select: [id, email, city, item.sku, total]
