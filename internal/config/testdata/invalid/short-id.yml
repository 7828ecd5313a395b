# line 3: "0123" is malformed | 32 hexadecimal digits
projects:
  - 0123
