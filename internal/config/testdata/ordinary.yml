# What the platform team watches.
discovery:
  scope: tenant
  exclude:
    - '^sandbox-'
    - '^tmp-'
  refresh_interval: 10m

projects:
  - 0123456789abcdef0123456789abcdef
  - id: fedcba9876543210fedcba9876543210
    name: "payments"
    policy: strict
    labels: {team: billing}
  - id: 1123456789abcdef0123456789abcdef
    labels:
      team: web
      tier: "1"

policies:
  default:
    all_roles: false
    roles:
      Developer: true
      Committer: any
      Tester: any
      Viewer: false
    other_roles: false
  # Nobody but the committers.
  strict:
    sync_enabled: true
    roles: {Committer: true}
    other_roles: false

assign:
  - {name: '^oss-', policy: none}
  - name: '^([a-z]+)-'
    labels: {team: '$1'}

exceptions:
  - {project: 0123456789abcdef0123456789abcdef, role: "Viewer", until: "2027-03-31", reason: "External audit"} # shop
  - {project: 1123456789abcdef0123456789abcdef, setting: all_roles, until: 2027-01-31, reason: "Hackathon"}
  - project: fedcba9876543210fedcba9876543210
    role: Tester
    until: 2027-02-28
    reason: "Release tests"
