# line 3 | one of sync_enabled, all_roles and forbidden
exceptions:
  - {project: 0123456789abcdef0123456789abcdef, setting: other_roles, until: 2027-03-31, reason: a}
