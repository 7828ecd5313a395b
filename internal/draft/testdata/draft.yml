discovery: {} # all of them

policies:
  # Drafted on 2026-12-01 from the most common settings, those of 3 projects.
  # This describes the tenant, and is not advice: review it.
  default:
    all_roles: false
    roles: {Developer: any}
    other_roles: false

exceptions:
  - {project: 00000000000000000000000000000007, role: "Viewer", until: "2026-12-31", reason: "Found on 2026-12-01; nobody has reviewed it"} # odd
  - {project: 00000000000000000000000000000005, setting: all_roles, until: "2026-12-31", reason: "Found on 2026-12-01; nobody has reviewed it"} # open
  - {project: 00000000000000000000000000000003, role: "Contractor", until: "2026-12-31", reason: "Found on 2026-12-01; nobody has reviewed it"} # vendor-1
  - {project: 00000000000000000000000000000004, role: "Contractor", until: "2026-12-31", reason: "Found on 2026-12-01; nobody has reviewed it"} # vendor-2
