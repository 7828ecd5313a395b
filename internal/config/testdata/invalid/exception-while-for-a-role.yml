# line 3 | only for an exception with setting: all_roles
exceptions:
  - {project: 0123456789abcdef0123456789abcdef, role: Viewer, while: sync_off, until: 2027-01-01, reason: x}
