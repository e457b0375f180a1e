COPY (SELECT trim(COLUMNS(*)) FROM read_csv('wide.csv', all_varchar = true)) TO 'out.csv';
