# The settings series, as json_exporter can make them. The token is the simulator's.
modules:
  default:
    headers:
      X-Auth-Token: TOKEN
    metrics:
      - name: codearts_repo_member_sync_enabled
        help: The main switch.
        path: '{.sync_enabled}'
        labels: {project_id: '{.product_id}'}
      - name: codearts_repo_member_sync_all_roles_enabled
        help: The all-roles switch.
        path: '{.sync_all_role_enabled}'
        labels: {project_id: '{.product_id}'}
      - name: codearts_repo_member_role
        help: A role's setting.
        type: object
        path: '{.role_sync[*]}'
        labels: {role_id: '{.role_id}', role_name: '{.role_name}'}
        values:
          sync_enabled: '{.role_sync_enabled}'
          updated_milliseconds: '{.updated_at}'
      - name: codearts_repo_member_role
        help: A role's type and Chinese name.
        type: object
        path: '{.role_sync[*]}'
        labels: {role_id: '{.role_id}', role_name: '{.role_name}', role_type: '{.role_type}', role_chinese_name: '{.role_chinese_name}'}
        values:
          info: 1
