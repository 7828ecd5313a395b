# line 6 | what << merges | must be a mapping
policies:
  base: &base {other_roles: false}
  default:
    all_roles: false
    <<: base
