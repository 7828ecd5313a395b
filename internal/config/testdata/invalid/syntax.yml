# line | not valid YAML
projects: [0123456789abcdef0123456789abcdef
