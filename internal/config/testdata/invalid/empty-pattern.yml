# line 3 | match every project
discovery:
  exclude: ['']
