# line 4 | different entry on line 3: keep one
projects:
  - 0123456789abcdef0123456789abcdef
  - {id: 0123456789ABCDEF0123456789ABCDEF, name: x}
