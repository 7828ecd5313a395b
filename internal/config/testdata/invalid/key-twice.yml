# line 3 | already on line 2
projects: [0123456789abcdef0123456789abcdef]
projects: []
