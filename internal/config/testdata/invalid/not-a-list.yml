# line 2: projects must be a list
projects: 0123456789abcdef0123456789abcdef
