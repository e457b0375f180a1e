COPY (
  SELECT id, lower(trim("user".email)) AS email, "user".address.city AS city, item.sku AS "item.sku", item.qty * item.price AS total
  FROM read_json('nested.jsonl') WHERE status <> 'void'
) TO 'out.csv';
