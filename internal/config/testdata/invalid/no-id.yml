# line 3: a project has no id
projects:
  - name: x
