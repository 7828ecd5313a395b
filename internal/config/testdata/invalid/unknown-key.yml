# line 2: unknown key "project" | use projects
project:
  - 0123456789abcdef0123456789abcdef
