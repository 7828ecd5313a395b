# line 4 | single value
projects:
  - id: 0123456789abcdef0123456789abcdef
    labels: {team: [a, b]}
