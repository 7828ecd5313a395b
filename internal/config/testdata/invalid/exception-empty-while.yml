# line 3 | write sync_off, or remove the key
exceptions:
  - {project: 0123456789abcdef0123456789abcdef, setting: all_roles, while: , until: 2027-01-01, reason: x}
