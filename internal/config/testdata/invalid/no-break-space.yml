# line 4: a no-break
projects:
  - id: 0123456789abcdef0123456789abcdef
    name: x
    labels: {}
