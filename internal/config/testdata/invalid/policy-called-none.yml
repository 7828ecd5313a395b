# line 3 | rename it
projects: [0123456789abcdef0123456789abcdef]
policies: {none: {}}
