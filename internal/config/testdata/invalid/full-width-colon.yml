# line 4: a full-width colon
projects:
  - id: 0123456789abcdef0123456789abcdef
    name：支付
    labels: {}
