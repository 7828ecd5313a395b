# line 4: unknown key "nmae" | use id, name
projects:
  - id: 0123456789abcdef0123456789abcdef
    nmae: x
