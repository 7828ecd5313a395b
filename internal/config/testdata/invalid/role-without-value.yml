# line 3 | "Viewer:false" | a colon and a space
projects: [0123456789abcdef0123456789abcdef]
policies: {default: {roles: {Viewer:false}}}
