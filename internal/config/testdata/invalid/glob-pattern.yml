# line 3 | not a regular expression | .* is any text
discovery:
  exclude: ['*-sandbox']
