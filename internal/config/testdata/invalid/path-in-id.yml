# line 3 | 32 hexadecimal digits
projects:
  - ../../6789abcdef0123456789abcdef
