# line 2: the file must be a mapping
- 0123456789abcdef0123456789abcdef
