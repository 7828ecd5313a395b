# line 3: unknown key "sync" | sync_enabled
projects: [0123456789abcdef0123456789abcdef]
policies: {default: {sync: true}}
