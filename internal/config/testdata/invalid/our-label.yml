# line 4 | "project_name" belongs to the exporter
projects:
  - id: 0123456789abcdef0123456789abcdef
    labels: {project_name: x}
