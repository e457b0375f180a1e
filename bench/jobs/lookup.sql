COPY (
  SELECT p.*, a.owner, a.tier
  FROM read_csv('payments.csv', all_varchar = true) p
  LEFT JOIN read_csv('accounts.csv', all_varchar = true) a ON upper(trim(p.account)) = upper(trim(a.code))
) TO 'out.csv';
