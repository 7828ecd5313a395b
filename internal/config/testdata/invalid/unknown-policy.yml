# line 3: unknown policy "lockd" | "locked"
projects:
  - {id: 0123456789abcdef0123456789abcdef, policy: lockd}
policies: {locked: {sync_enabled: false}}
