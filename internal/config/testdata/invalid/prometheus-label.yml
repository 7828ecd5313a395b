# line 4 | choose another
projects:
  - id: 0123456789abcdef0123456789abcdef
    labels: {__name__: x}
