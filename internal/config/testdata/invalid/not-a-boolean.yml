# line 3: all_roles is "flase" | true or false
projects: [0123456789abcdef0123456789abcdef]
policies: {default: {all_roles: flase}}
