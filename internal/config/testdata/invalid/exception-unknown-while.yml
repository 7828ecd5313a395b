# line 3 | "sync_on" | write sync_off
exceptions:
  - {project: 0123456789abcdef0123456789abcdef, setting: all_roles, while: sync_on, until: 2027-01-01, reason: x}
