# line 3: a second YAML document
projects: [0123456789abcdef0123456789abcdef]
---
projects: []
