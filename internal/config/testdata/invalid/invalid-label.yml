# line 4 | not a valid label name
projects:
  - id: 0123456789abcdef0123456789abcdef
    labels: {cost-centre: x}
