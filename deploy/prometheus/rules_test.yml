# Run with: promtool test rules rules_test.yml
rule_files: [rules.yml]
evaluation_interval: 1m
tests:
  - name: exporter down, back, then gone
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1 0x9 1x9 stale}
      - {series: 'up{job="other",instance="z"}', values: 0x40}
    alert_rule_test:
      - {eval_time: 3m, alertname: CodeArtsRepoExporterDown}
      - eval_time: 8m
        alertname: CodeArtsRepoExporterDown
        exp_alerts:
          - exp_labels: {severity: warning, job: codearts_repo, instance: a}
            exp_annotations:
              summary: The CodeArts Repo exporter at a cannot be scraped, or many of its scrapes fail.
              description: &ExporterDown Read the error on Prometheus's targets page, then the exporter's log. An exporter that waits for a usable file refuses connections though it runs, and its log has the fix.
      - {eval_time: 19m, alertname: CodeArtsRepoExporterDown}
      - eval_time: 30m
        alertname: CodeArtsRepoExporterDown
        exp_alerts:
          - exp_labels: {severity: warning, job: codearts_repo}
            exp_annotations:
              summary: The CodeArts Repo exporter is not among the targets.
              description: *ExporterDown

  - name: a refused credential is one alert, which names its replica and ends with no stale marker
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments"}', values: 1x30}
      - {series: 'codearts_repo_project_up{instance="a",project_id="p"}', values: 0x30}
      - {series: 'codearts_repo_project_error{instance="a",project_id="p",reason="unauthorized"}', values: 1x30}
      - {series: 'codearts_repo_auth_refused{instance="a"}', values: 1x26 0x3}
      - {series: 'codearts_repo_auth_refused{instance="b"}', values: 0x30}
      - {series: 'codearts_repo_discovery_up{instance="a"}', values: 0x30}
    alert_rule_test:
      - {eval_time: 3m, alertname: CodeArtsRepoCredentialRefused}
      - eval_time: 25m
        alertname: CodeArtsRepoCredentialRefused
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: Huawei Cloud refuses the credential of the exporter at a.
              description: &CredentialRefused Read the fix in the exporter's log. A replaced credential file is used without a restart.
      - {eval_time: 25m, alertname: CodeArtsRepoProjectUnreadable}
      - {eval_time: 25m, alertname: CodeArtsRepoDiscoveryFailing}
      - {eval_time: 27m, alertname: CodeArtsRepoCredentialRefused}

  - name: a credential that is not renewed, beside a short one that is
    interval: 1m
    input_series:
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{instance="a"}', values: 10800x200}
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{instance="b"}', values: 2400+60x200}
    alert_rule_test:
      - {eval_time: 110m, alertname: CodeArtsRepoCredentialExpiring}
      - eval_time: 150m
        alertname: CodeArtsRepoCredentialExpiring
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'The exporter cannot renew its credential, which expires in 30m 0s.'
              description: &CredentialExpiring Look for "Cannot renew the credential" in the exporter's log.

  - name: a project is unreadable only when no replica reads it, whatever the reasons and names
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments"}', values: 1x40}
      - {series: 'codearts_repo_project_info{instance="b",project_id="p",project_name="0123456789abcdef0123456789abcdef"}', values: 1x40}
      - {series: 'codearts_repo_project_up{instance="a",project_id="p"}', values: 0x40}
      - {series: 'codearts_repo_project_up{instance="b",project_id="p"}', values: 1x19 0x20}
      - {series: 'codearts_repo_project_error{instance="a",project_id="p",reason="timeout"}', values: 1x29 stale}
      - {series: 'codearts_repo_project_error{instance="a",project_id="p",reason="forbidden"}', values: _x30 1x10}
    alert_rule_test:
      - {eval_time: 19m, alertname: CodeArtsRepoProjectUnreadable}
      - {eval_time: 30m, alertname: CodeArtsRepoProjectUnreadable}
      - eval_time: 36m
        alertname: CodeArtsRepoProjectUnreadable
        exp_alerts:
          - exp_labels: {severity: warning, project_id: p, project_name: payments}
            exp_annotations:
              summary: 'Project payments cannot be read (forbidden), so its settings are unknown.'
              description: &ProjectUnreadable Open the exporter's /status for the fix. If the project is forbidden, make the exporter's IAM user a member, in a role that is not synced. If it was deleted, remove it from the config.
      - {eval_time: 36m, alertname: CodeArtsRepoCredentialRefused}

  - name: throttling that lasts, after a burst that does not
    interval: 1m
    input_series:
      - {series: 'codearts_repo_api_requests_total{instance="a"}', values: 0+100x80}
      - {series: 'codearts_repo_api_requests_total{instance="b"}', values: 0+100x80}
      - {series: 'codearts_repo_api_errors_total{instance="a",reason="throttled"}', values: 0 90x38 90+20x40}
    alert_rule_test:
      - {eval_time: 8m, alertname: CodeArtsRepoThrottled}
      - {eval_time: 20m, alertname: CodeArtsRepoThrottled}
      - eval_time: 70m
        alertname: CodeArtsRepoThrottled
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: CodeArts is throttling 10% of the exporter's requests.
              description: &Throttled Lower --codearts.rate-limit, or scrape less often, but at least every 2 minutes. For still fewer calls, set --scrape.cache-ttl.

  - name: a failed reload on two replicas
    interval: 1m
    input_series:
      - {series: 'codearts_repo_exporter_config_last_reload_successful{instance="a"}', values: 1x9 0x10}
      - {series: 'codearts_repo_exporter_config_last_reload_successful{instance="b"}', values: 1x9 0x10}
    alert_rule_test:
      - {eval_time: 9m, alertname: CodeArtsRepoConfigReloadFailed}
      - eval_time: 18m
        alertname: CodeArtsRepoConfigReloadFailed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "The exporter's config file cannot be reloaded, so its last valid one is still in use."
              description: &ConfigReloadFailed Correct what the exporter's log names, before a restart fails on it.

  - name: all roles go on at 20m, seen by two replicas, and the API is down from 40m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments"}', values: 1x60}
      - {series: 'codearts_repo_project_info{instance="b",project_id="p",project_name="payments"}', values: 1x60}
      - {series: 'codearts_repo_project_up{instance="a",project_id="p"}', values: 1x39 0x20}
      - {series: 'codearts_repo_member_sync_enabled{instance="a",project_id="p"}', values: 1x39 stale}
      - {series: 'codearts_repo_member_sync_all_roles_enabled{instance="a",project_id="p"}', values: _x20 1x19 stale}
      - {series: 'codearts_repo_member_sync_all_roles_enabled{instance="b",project_id="p"}', values: _x21 1x18 stale}
    alert_rule_test:
      - {eval_time: 19m, alertname: CodeArtsRepoAllRolesSynced}
      - eval_time: 22m
        alertname: CodeArtsRepoAllRolesSynced
        exp_alerts: &all_roles
          - exp_labels: {severity: warning, project_id: p, project_name: payments, setting: all_roles}
            exp_annotations:
              summary: 'Project payments has the all-roles switch on, which copies every member into its repositories.'
              description: &AllRolesSynced Switch it off in the project's Repo settings. If it is meant, give the project a policy that sets all_roles to true.
      - {eval_time: 55m, alertname: CodeArtsRepoAllRolesSynced, exp_alerts: *all_roles}
      - eval_time: 22m
        alertname: CodeArtsRepoSettingChanged
        exp_alerts:
          - exp_labels: {severity: info, project_id: p, project_name: payments, setting: all_roles}
            exp_annotations:
              summary: 'In project payments, the all-roles switch has changed and is now on.'
              description: &SettingChanged If it corrects an excused setting, keep it, and prune the exception. If it ends an alert, keep it too. Otherwise ask the project's manager whether it was meant and, if not, change it back.
      - {eval_time: 41m, alertname: CodeArtsRepoSettingChanged}

  - name: a tick at 20m, two new roles at 40m of which one is synced, and a switch flipped during an outage
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments"}', values: 1x200}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x59 0x119 1x20}
      - {series: 'codearts_repo_member_sync_enabled{project_id="p"}', values: 1x59 stale _x119 0x20}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="v",role_name="Viewer"}', values: 0x19 1x39 stale _x119 1x20}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="n",role_name="Intern"}', values: _x40 1x19 stale _x119 1x20}
      - {series: 'codearts_repo_member_role_sync_effective{project_id="p",role_id="n",role_name="Intern"}', values: _x40 1x19 stale _x119 0x20}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="o",role_name="Guest"}', values: _x40 0x19 stale}
      - {series: 'codearts_repo_member_role_sync_effective{project_id="p",role_id="o",role_name="Guest"}', values: _x40 0x19 stale}
    alert_rule_test:
      - {eval_time: 19m, alertname: CodeArtsRepoSettingChanged}
      - eval_time: 20m
        alertname: CodeArtsRepoSettingChanged
        exp_alerts:
          - exp_labels: {severity: info, project_id: p, project_name: payments, setting: role, role_id: v, role_name: Viewer}
            exp_annotations:
              summary: 'In project payments, sync of the role Viewer has changed and is now on.'
              description: *SettingChanged
      - eval_time: 41m
        alertname: CodeArtsRepoSettingChanged
        exp_alerts:
          - exp_labels: {severity: info, project_id: p, project_name: payments, setting: role, role_id: n, role_name: Intern}
            exp_annotations:
              summary: 'In project payments, sync of the role Intern has changed and is now on.'
              description: *SettingChanged
      - {eval_time: 61m, alertname: CodeArtsRepoSettingChanged}
      - eval_time: 181m
        alertname: CodeArtsRepoSettingChanged
        exp_alerts:
          - exp_labels: {severity: info, project_id: p, project_name: payments, setting: sync_enabled}
            exp_annotations:
              summary: 'In project payments, member sync has changed and is now off.'
              description: *SettingChanged

  - name: no change for a first sight, a new pod after a gap, an outage, or a renamed role
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{pod="old",project_id="p",project_name="payments"}', values: 1x19 stale}
      - {series: 'codearts_repo_project_up{pod="old",project_id="p"}', values: 1x19 stale}
      - {series: 'codearts_repo_member_sync_enabled{pod="old",project_id="p"}', values: 1x19 stale}
      - {series: 'codearts_repo_member_role_sync_enabled{pod="old",project_id="p",role_id="d",role_name="Developer"}', values: 1x19 stale}
      - {series: 'codearts_repo_member_role_sync_effective{pod="old",project_id="p",role_id="d",role_name="Developer"}', values: 1x19 stale}
      - {series: 'codearts_repo_project_info{pod="new",project_id="p",project_name="payments"}', values: _x30 1x90}
      - {series: 'codearts_repo_project_up{pod="new",project_id="p"}', values: _x30 1x19 0x29 1x40}
      - {series: 'codearts_repo_member_sync_enabled{pod="new",project_id="p"}', values: _x30 1x19 stale _x29 1x40}
      - {series: 'codearts_repo_member_role_sync_enabled{pod="new",project_id="p",role_id="d",role_name="开发人员"}', values: _x30 1x19 stale _x29 1x40}
      - {series: 'codearts_repo_member_role_sync_effective{pod="new",project_id="p",role_id="d",role_name="开发人员"}', values: _x30 1x19 stale _x29 1x40}
    promql_expr_test:
      - {eval_time: 120m, expr: 'count_over_time(ALERTS{alertname="CodeArtsRepoSettingChanged"}[3h])', exp_samples: []}
      - eval_time: 120m
        expr: count_over_time(project_setting:codearts_repo_member_setting:last_known{setting="sync_enabled"}[99m30s])
        exp_samples: [{labels: '{project_id="p",setting="sync_enabled"}', value: 100}]

  - name: a violation from 10m holds through an outage at 20m and a restart at 30m, and ends when fixed at 50m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{pod="old",project_id="p",project_name="payments"}', values: 1x29 stale}
      - {series: 'codearts_repo_project_up{pod="old",project_id="p"}', values: 1x19 0x9 stale}
      - {series: 'codearts_repo_policy_violation{pod="old",project_id="p",setting="role",role_id="v",role_name="Viewer",expected="off"}', values: 0x9 1x9 stale}
      - {series: 'codearts_repo_policy_violation{pod="twin",project_id="p",setting="role",role_id="v",role_name="Viewer",expected="off"}', values: 0x9 1x9 stale}
      - {series: 'codearts_repo_project_info{pod="new",project_id="p",project_name="payments"}', values: _x40 1x20}
      - {series: 'codearts_repo_project_up{pod="new",project_id="p"}', values: _x40 1x20}
      - {series: 'codearts_repo_policy_violation{pod="new",project_id="p",setting="role",role_id="v",role_name="Viewer",expected="off"}', values: _x40 1x9 0x10}
    alert_rule_test:
      - {eval_time: 9m, alertname: CodeArtsRepoPolicyViolation}
      - eval_time: 10m
        alertname: CodeArtsRepoPolicyViolation
        exp_alerts: &violation
          - exp_labels: {severity: warning, project_id: p, project_name: payments, setting: role, role_id: v, role_name: Viewer, expected: "off"}
            exp_annotations:
              summary: 'In project payments, sync of the role Viewer should be off, but was found on.'
              description: &PolicyViolation If it is still so, correct it in the project's Repo settings. Review the repositories' members too. If it is meant, add an exception to the exporter's config, or edit the until of one that ran out.
      - {eval_time: 25m, alertname: CodeArtsRepoPolicyViolation, exp_alerts: *violation}
      - {eval_time: 35m, alertname: CodeArtsRepoPolicyViolation, exp_alerts: *violation}
      - {eval_time: 50m, alertname: CodeArtsRepoPolicyViolation}
    promql_expr_test:
      - eval_time: 60m
        expr: sum(count_over_time(ALERTS{alertname="CodeArtsRepoPolicyViolation",alertstate="firing"}[2h]))
        exp_samples: [{labels: '{}', value: 40}]

  - name: a correction at 20m is no change, for a tick, a switch, a role that was missing, an outage, and two replicas
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="tick",project_name="tick"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="tick"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="tick",role_id="v",role_name="Viewer"}', values: &off_at_20m 1x19 0x40}
      - {series: 'codearts_repo_policy_violation{project_id="tick",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: *off_at_20m}
      - {series: 'codearts_repo_project_info{project_id="all",project_name="all"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="all"}', values: 1x60}
      - {series: 'codearts_repo_member_sync_all_roles_enabled{project_id="all"}', values: *off_at_20m}
      - {series: 'codearts_repo_policy_violation{project_id="all",setting="all_roles",expected="off"}', values: *off_at_20m}
      - {series: 'codearts_repo_project_info{project_id="sync",project_name="sync"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="sync"}', values: 1x60}
      - {series: 'codearts_repo_member_sync_enabled{project_id="sync"}', values: &on_at_20m 0x19 1x40}
      - {series: 'codearts_repo_policy_violation{project_id="sync",setting="sync_enabled",expected="on"}', values: *off_at_20m}
      - {series: 'codearts_repo_project_info{project_id="missing",project_name="missing"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="missing"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="missing",role_id="v",role_name="Viewer"}', values: 0x60}
      - {series: 'codearts_repo_policy_violation{project_id="missing",setting="role",role_name="Auditor",expected="on"}', values: 1x19 stale}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="missing",role_id="a",role_name="Auditor"}', values: _x20 1x40}
      - {series: 'codearts_repo_member_role_sync_effective{project_id="missing",role_id="a",role_name="Auditor"}', values: _x20 1x40}
      - {series: 'codearts_repo_policy_violation{project_id="missing",role_id="a",role_name="Auditor",setting="role",expected="on"}', values: _x20 0x40}
      - {series: 'codearts_repo_project_info{project_id="outage",project_name="outage"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="outage"}', values: 1 0x18 1x40}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="outage",role_id="v",role_name="Viewer"}', values: 1 stale _x18 0x40}
      - {series: 'codearts_repo_policy_violation{project_id="outage",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: 1 stale _x18 0x40}
      - {series: 'codearts_repo_project_info{project_id="twice",project_name="twice"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="twice"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{instance="a",project_id="twice",role_id="d",role_name="Developer"}', values: *on_at_20m}
      - {series: 'codearts_repo_policy_violation{instance="a",project_id="twice",role_id="d",role_name="Developer",setting="role",expected="on"}', values: *off_at_20m}
      - {series: 'codearts_repo_member_role_sync_enabled{instance="b",project_id="twice",role_id="d",role_name="Developer"}', values: 0x22 1x37}
      - {series: 'codearts_repo_policy_violation{instance="b",project_id="twice",role_id="d",role_name="Developer",setting="role",expected="on"}', values: 1x22 0x37}
    promql_expr_test:
      - {eval_time: 19m, expr: &violations 'count(ALERTS{alertname="CodeArtsRepoPolicyViolation"})', exp_samples: [{labels: '{}', value: 6}]}
      - {eval_time: 24m, expr: *violations, exp_samples: []}
      - {eval_time: 60m, expr: 'last_over_time(ALERTS{alertname="CodeArtsRepoSettingChanged"}[2h])', exp_samples: []}

  - name: a violation that one scrape sees at 20m outlasts a group_interval and is no change, also just after another
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="once",project_name="once"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="once"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="once",role_id="v",role_name="Viewer"}', values: &once 0x19 1 0x39}
      - {series: 'codearts_repo_policy_violation{project_id="once",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: *once}
      # A long violation was corrected at 18m.
      - {series: 'codearts_repo_project_info{project_id="relapse",project_name="relapse"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="relapse"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="relapse",role_id="v",role_name="Viewer"}', values: &relapse 1x17 0 0 1 0x39}
      - {series: 'codearts_repo_policy_violation{project_id="relapse",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: *relapse}
      # A role is created, and deleted again.
      - {series: 'codearts_repo_project_info{project_id="deleted",project_name="deleted"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="deleted"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="deleted",role_id="v",role_name="Viewer"}', values: 0x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="deleted",role_id="g",role_name="Guest"}', values: &deleted _x20 1 stale}
      - {series: 'codearts_repo_member_role_sync_effective{project_id="deleted",role_id="g",role_name="Guest"}', values: *deleted}
      - {series: 'codearts_repo_policy_violation{project_id="deleted",role_id="g",role_name="Guest",setting="role",expected="off"}', values: *deleted}
    promql_expr_test:
      - {eval_time: 19m, expr: *violations, exp_samples: []}
      - {eval_time: 20m, expr: *violations, exp_samples: [{labels: '{}', value: 3}]}
      - {eval_time: 22m, expr: *violations, exp_samples: [{labels: '{}', value: 3}]}
      - {eval_time: 25m, expr: *violations, exp_samples: [{labels: '{}', value: 3}]}
      - {eval_time: 28m, expr: *violations, exp_samples: []}
      - {eval_time: 60m, expr: 'last_over_time(ALERTS{alertname="CodeArtsRepoSettingChanged"}[2h])', exp_samples: []}

  - name: a violation that comes and goes between two rounds, at 10m15s, fires too
    interval: 15s
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="p"}', values: 1x120}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x120}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="all_roles",expected="off"}', values: 0x40 1 0x78}
    promql_expr_test:
      - {eval_time: 9m, expr: *violations, exp_samples: []}
      - {eval_time: 11m, expr: *violations, exp_samples: [{labels: '{}', value: 1}]}
      - {eval_time: 15m, expr: *violations, exp_samples: [{labels: '{}', value: 1}]}
      - {eval_time: 19m, expr: *violations, exp_samples: []}

  - name: a violation that is seen to end a round before its setting changes leaves no change behind
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="p"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="v",role_name="Viewer"}', values: 1x20 0x39}
      - {series: 'codearts_repo_policy_violation{project_id="p",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: *off_at_20m}
    promql_expr_test:
      - {eval_time: 60m, expr: 'last_over_time(ALERTS{alertname="CodeArtsRepoSettingChanged"}[2h])', exp_samples: []}

  - name: at 25m, only a setting that has not been in violation meanwhile is a change
    interval: 1m
    input_series:
      # Viewer is corrected, and a custom role of that name is unticked too.
      - {series: 'codearts_repo_project_info{project_id="beside",project_name="beside"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="beside"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="beside",role_id="v",role_name="Viewer"}', values: *off_at_20m}
      - {series: 'codearts_repo_policy_violation{project_id="beside",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: *off_at_20m}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="beside",role_id="c",role_name="Viewer"}', values: *off_at_20m}
      # The correction is undone at 23m.
      - {series: 'codearts_repo_project_info{project_id="undone",project_name="undone"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="undone"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="undone",role_id="v",role_name="Viewer"}', values: 1x19 0x2 1x37}
      - {series: 'codearts_repo_policy_violation{project_id="undone",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: 1x19 0x2 1x37}
      # The all-roles switch keeps the role in.
      - {series: 'codearts_repo_project_info{project_id="forced",project_name="forced"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="forced"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="forced",role_id="v",role_name="Viewer"}', values: *off_at_20m}
      - {series: 'codearts_repo_policy_violation{project_id="forced",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: 1x60}
      # It is ticked at 20m, and excused at 23m.
      - {series: 'codearts_repo_project_info{project_id="accepted",project_name="accepted"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="accepted"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="accepted",role_id="v",role_name="Viewer"}', values: *on_at_20m}
      - {series: 'codearts_repo_policy_violation{project_id="accepted",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: 0x19 1x2 0x37}
      # It has been excused since 4m.
      - {series: 'codearts_repo_project_info{project_id="excused",project_name="excused"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="excused"}', values: 1x60}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="excused",role_id="v",role_name="Viewer"}', values: *off_at_20m}
      - {series: 'codearts_repo_policy_violation{project_id="excused",role_id="v",role_name="Viewer",setting="role",expected="off"}', values: 1x3 0x56}
    promql_expr_test:
      - eval_time: 25m
        expr: count by (project_id, role_id) (ALERTS{alertname="CodeArtsRepoSettingChanged"})
        exp_samples:
          - {labels: '{project_id="beside",role_id="c"}', value: 1}
          - {labels: '{project_id="excused",role_id="v"}', value: 1}

  - name: discovery fails briefly, then for good
    interval: 1m
    input_series:
      - {series: 'codearts_repo_discovery_up{instance="a"}', values: 0x4 1x14 0x20}
      - {series: 'codearts_repo_discovery_up{instance="b"}', values: 1x19 0x20}
    alert_rule_test:
      - {eval_time: 30m, alertname: CodeArtsRepoDiscoveryFailing}
      - eval_time: 36m
        alertname: CodeArtsRepoDiscoveryFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'The exporter cannot list all CodeArts projects, so new ones go unwatched.'
              description: &DiscoveryFailing Open the exporter's /status for the listing's error and its fix.

  - name: a credential refused before the first listing, and a long Retry-After
    interval: 1m
    input_series:
      - {series: 'codearts_repo_discovery_up{instance="a"}', values: 0x20}
      - {series: 'codearts_repo_auth_refused{instance="a"}', values: 1x20}
      - {series: 'codearts_repo_project_error{instance="b",project_id="p",reason="throttled"}', values: 1x20}
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x20}
    alert_rule_test:
      - {eval_time: 18m, alertname: CodeArtsRepoNoProjects}
      - eval_time: 18m
        alertname: CodeArtsRepoCredentialRefused
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: Huawei Cloud refuses the credential of the exporter at a.
              description: *CredentialRefused
      - {eval_time: 18m, alertname: CodeArtsRepoDiscoveryFailing}
      - eval_time: 18m
        alertname: CodeArtsRepoThrottled
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: CodeArts is throttling 100% of the exporter's requests.
              description: *Throttled

  - name: an outage from 10m to 40m is one alert with its main reason, and the project that was forbidden before keeps its own
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments",team="billing"}', values: 1x60}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 0x60}
      - {series: 'codearts_repo_project_error{project_id="p",reason="forbidden"}', values: 1x9 stale _x29 1x20}
      - {series: 'codearts_repo_project_error{project_id="p",reason="network"}', values: _x10 1x29 stale}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: 1x9 0x29 1x20}
      - {series: 'codearts_repo_project_error{project_id="q",reason="network"}', values: _x10 1x29 stale}
      - {series: 'codearts_repo_project_up{project_id="r"}', values: 1x9 0x29 1x20}
      - {series: 'codearts_repo_project_error{project_id="r",reason="network"}', values: _x10 1x29 stale}
      - {series: 'codearts_repo_project_up{project_id="s"}', values: 1x9 0x29 1x20}
      - {series: 'codearts_repo_project_error{project_id="s",reason="timeout"}', values: _x10 1x29 stale}
      - {series: codearts_repo_discovery_up, values: 1x9 0x29 1x20}
    alert_rule_test:
      - {eval_time: 23m, alertname: CodeArtsRepoReadsFailing}
      - eval_time: 30m
        alertname: CodeArtsRepoReadsFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'Reads are failing for 3 of 4 projects; the main reason is network.'
              description: &ReadsFailing Read the fix in the exporter's log. If it says "Scrapes are too short", raise the scrape timeout to its timeout_needed.
      - eval_time: 30m
        alertname: CodeArtsRepoProjectUnreadable
        exp_alerts:
          - exp_labels: {severity: warning, project_id: p, project_name: payments, team: billing}
            exp_annotations:
              summary: 'Project payments cannot be read (network), so its settings are unknown.'
              description: *ProjectUnreadable
      - {eval_time: 30m, alertname: CodeArtsRepoDiscoveryFailing}
      - {eval_time: 45m, alertname: CodeArtsRepoReadsFailing}

  - name: the main reason of an outage is that of the projects that were tried
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 0x20}
      - {series: 'codearts_repo_project_error{project_id="p",reason="server_error"}', values: 1x20}
      - {series: 'codearts_repo_project_api_errors{project_id="p"}', values: 3x20}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: 0x20}
      - {series: 'codearts_repo_project_error{project_id="q",reason="timeout"}', values: 1x20}
      - {series: 'codearts_repo_project_api_errors{project_id="q"}', values: 0x20}
      - {series: 'codearts_repo_project_up{project_id="r"}', values: 0x20}
      - {series: 'codearts_repo_project_error{project_id="r",reason="timeout"}', values: 1x20}
      - {series: 'codearts_repo_project_api_errors{project_id="r"}', values: 0x20}
    alert_rule_test:
      - eval_time: 20m
        alertname: CodeArtsRepoReadsFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'Reads are failing for 3 of 3 projects; the main reason is server_error.'
              description: *ReadsFailing

  - name: two projects that are read in turns, which does not hide that discovery fails
    interval: 2m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1 0 1 0 1 0 1 0 1 0 1}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: 0 1 0 1 0 1 0 1 0 1 0}
      - {series: 'codearts_repo_project_error{project_id="p",reason="timeout"}', values: _ 1 stale 1 stale 1 stale 1 stale 1 stale}
      - {series: 'codearts_repo_project_error{project_id="q",reason="timeout"}', values: 1 stale 1 stale 1 stale 1 stale 1 stale 1}
      - {series: codearts_repo_discovery_up, values: 0x10}
    alert_rule_test:
      - eval_time: 20m
        alertname: CodeArtsRepoReadsFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'Reads are failing for 1 of 2 projects; the main reason is timeout.'
              description: *ReadsFailing
      - eval_time: 20m
        alertname: CodeArtsRepoDiscoveryFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'The exporter cannot list all CodeArts projects, so new ones go unwatched.'
              description: *DiscoveryFailing

  - name: a probe's project goes at 20m, and the exporter at 50m
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x49 0x20}
      - {series: 'up{job="codearts_repo",instance="b"}', values: 1x49 0x20}
      - {series: 'codearts_repo_project_up{job="codearts_repo_projects",instance="p",project_id="p"}', values: 0x19 stale}
    alert_rule_test:
      - {eval_time: 34m, alertname: CodeArtsRepoNoProjects}
      - eval_time: 35m
        alertname: CodeArtsRepoNoProjects
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'The exporter is up, but no CodeArts project is being watched.'
              description: &NoProjects Open the exporter's /status. If it has no project, check discovery's scope and filters; if it has some, check the scrape jobs.
      - {eval_time: 70m, alertname: CodeArtsRepoNoProjects}

  - name: incomplete briefly, then from 10m, on one replica of two, through an outage at 30m, until 50m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments",team="billing",status="live"}', values: 1x60}
      - {series: 'codearts_repo_project_up{instance="a",project_id="p"}', values: 1x29 0x9 1x20}
      - {series: 'codearts_repo_project_status{instance="a",project_id="p",policy="default",status="incomplete"}', values: 1x4 stale _x4 1x19 stale _x9 1x9 stale}
      - {series: 'codearts_repo_project_up{instance="b",project_id="p"}', values: 0x60}
      - {series: 'codearts_repo_project_status{instance="b",project_id="p",policy="default",status="unreadable"}', values: 1x60}
    alert_rule_test:
      - {eval_time: 23m, alertname: CodeArtsRepoProjectIncomplete}
      - eval_time: 25m
        alertname: CodeArtsRepoProjectIncomplete
        exp_alerts: &incomplete
          - exp_labels: {severity: warning, project_id: p, project_name: payments, team: billing}
            exp_annotations:
              summary: 'Project payments cannot be checked in full, because the API leaves out something that its policy checks.'
              description: &ProjectIncomplete Open the exporter's /status to see what is unknown, and look that up in the project's Repo settings.
      - {eval_time: 39m, alertname: CodeArtsRepoProjectIncomplete, exp_alerts: *incomplete}
      - {eval_time: 50m, alertname: CodeArtsRepoProjectIncomplete}

  - name: an exception enters its last week at 10m, holds through an outage at 20m and a restart at 30m, and is extended at 50m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments",team="billing"}', values: 1x29 stale _x9 1x20}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x19 0x9 stale _x9 1x20}
      - {series: 'codearts_repo_policy_exception_expiry_timestamp_seconds{project_id="p",setting="role",role_name="Viewer"}', values: 605390x19 stale _x19 605390x9 9000000x10}
      - {series: 'codearts_repo_policy_exception_expiry_timestamp_seconds{project_id="p",setting="role",role_name="浏览者"}', values: _x20 605390x9 stale}
      - {series: 'codearts_repo_policy_exception_expiry_timestamp_seconds{project_id="p",setting="all_roles"}', values: 9000000x29 stale _x9 9000000x20}
    alert_rule_test:
      - {eval_time: 9m, alertname: CodeArtsRepoExceptionExpiring}
      - eval_time: 10m
        alertname: CodeArtsRepoExceptionExpiring
        exp_alerts: &expiring
          - exp_labels: {severity: info, project_id: p, project_name: payments, team: billing}
            exp_annotations:
              summary: 'An exception of project payments was set to end at 1970-01-08 00:09:50 +0000 UTC. Unless it is extended, it excuses nothing from then on.'
              description: &ExceptionExpiring Open the exporter's /status to see what it excuses. If that is already corrected, prune the exception with draft --prune. If not, correct it and then prune, or edit its until in the config.
      - {eval_time: 25m, alertname: CodeArtsRepoExceptionExpiring, exp_alerts: *expiring}
      - {eval_time: 39m, alertname: CodeArtsRepoExceptionExpiring, exp_alerts: *expiring}
      - {eval_time: 50m, alertname: CodeArtsRepoExceptionExpiring}

  - name: all roles are on where sync is off and where a policy checks them, through an outage at 10m, until that policy goes at 30m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="off",project_name="signing"}', values: 1x30}
      - {series: 'codearts_repo_project_up{project_id="off"}', values: 1x30}
      - {series: 'codearts_repo_member_sync_enabled{project_id="off"}', values: 0x30}
      - {series: 'codearts_repo_member_sync_all_roles_enabled{project_id="off"}', values: 1x30}
      - {series: 'codearts_repo_project_info{project_id="bad",project_name="hackathon"}', values: 1x30}
      - {series: 'codearts_repo_project_up{project_id="bad"}', values: 1x30}
      - {series: 'codearts_repo_member_sync_enabled{project_id="bad"}', values: 1x30}
      - {series: 'codearts_repo_member_sync_all_roles_enabled{project_id="bad"}', values: 1x30}
      - {series: 'codearts_repo_policy_violation{project_id="bad",setting="all_roles",expected="off"}', values: 1x30}
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments"}', values: 1x30}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x9 0x19 1}
      - {series: 'codearts_repo_member_sync_enabled{project_id="p"}', values: 1x9 stale _x19 1}
      - {series: 'codearts_repo_member_sync_all_roles_enabled{project_id="p"}', values: 1x9 stale _x19 1}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="all_roles",expected="on"}', values: 0x9 stale}
    alert_rule_test:
      - {eval_time: 9m, alertname: CodeArtsRepoAllRolesSynced}
      - {eval_time: 29m, alertname: CodeArtsRepoAllRolesSynced}
      - {eval_time: 30m, alertname: CodeArtsRepoAllRolesSynced, exp_alerts: *all_roles}

  - name: a team comes at 20m, changes at 30m and 35m on two replicas, outlasts a restart that knows no name at 40m, and goes at 50m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{instance="a",project_id="p"}', values: 0x60}
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments"}', values: 1x19 stale _x29 1x10}
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments",team="web"}', values: _x20 1x9 stale}
      - {series: 'codearts_repo_project_info{instance="b",project_id="p",project_name="payments",team="web"}', values: _x20 1x14 stale}
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments",team="billing"}', values: _x30 1x9 stale}
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="0123456789abcdef0123456789abcdef"}', values: _x40 1x9 stale}
    promql_expr_test:
      - eval_time: 60m
        expr: sum by (project_name, team) (count_over_time(ALERTS{alertname="CodeArtsRepoProjectUnreadable"}[44m30s]))
        exp_samples:
          - {labels: '{project_name="payments"}', value: 15}
          - {labels: '{project_name="payments",team="web"}', value: 15}
          - {labels: '{project_name="payments",team="billing"}', value: 15}

  - name: one flip of all roles under a policy, and a role that the API does not list
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments",team="billing",policy="mine"}', values: 1x10}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x10}
      - {series: 'codearts_repo_member_sync_enabled{project_id="p"}', values: 1x10}
      - {series: 'codearts_repo_member_sync_all_roles_enabled{project_id="p"}', values: 0x4 1x5}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="all_roles",expected="off"}', values: 0x4 1x5}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_name="Viewer",expected="off"}', values: 0x4 1x5}
    promql_expr_test:
      - eval_time: 5m
        expr: count by (alertname, project_id, team, policy) (ALERTS{alertstate="firing",project_id!=""})
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoPolicyViolation",project_id="p",team="billing"}', value: 2}

  - name: a team changed while Prometheus restarted, so nothing marked the old series as stale
    interval: 1m
    input_series:
      - {series: 'project_team:codearts_repo_project_info:last_known{project_id="p",project_name="payments",team="web"}', values: "1"}
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments",team="billing"}', values: _ 1x10}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: _ 1x10}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="sync_enabled",expected="on"}', values: _ 1x10}
    promql_expr_test:
      - eval_time: 2m
        expr: count(ALERTS{alertname="CodeArtsRepoPolicyViolation"})
        exp_samples: [{labels: '{}', value: 1}]
      - eval_time: 7m
        expr: count by (team) (ALERTS{alertname="CodeArtsRepoPolicyViolation"})
        exp_samples: [{labels: '{team="billing"}', value: 1}]

  - name: a project is lost at 10m, a scrape fails at 15m, and it returns at 20m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x9 stale _x9 1x5}
      - {series: 'codearts_repo_project_lost_timestamp_seconds{instance="a",project_id="p",project_name="payments",team="billing"}', values: _x10 600x4 stale 600x3 stale}
      - {series: 'codearts_repo_project_lost_timestamp_seconds{instance="b",project_id="p",project_name="payments",team="billing"}', values: _x17 1020x5}
    alert_rule_test:
      - {eval_time: 9m, alertname: CodeArtsRepoProjectLost}
      - eval_time: 10m
        alertname: CodeArtsRepoProjectLost
        exp_alerts: &lost
          - exp_labels: {severity: warning, project_id: p, project_name: payments, team: billing}
            exp_annotations:
              summary: "Project payments has left the exporter's list, and is no longer checked."
              description: If it was deleted, silence this until it ends by itself, after a day. If not, make the exporter's IAM user a member again, in an unsynced role, or check its new name against include and exclude.
      - {eval_time: 15m, alertname: CodeArtsRepoProjectLost, exp_alerts: *lost}
      - {eval_time: 18m, alertname: CodeArtsRepoProjectLost, exp_alerts: *lost}
      - {eval_time: 20m, alertname: CodeArtsRepoProjectLost}

  - name: a misspelt role from 10m, beside warnings that leave nothing unchecked
    interval: 1m
    input_series:
      - {series: 'codearts_repo_exporter_config_warnings{kind="unknown_role"}', values: 0x9 1x10}
      - {series: 'codearts_repo_exporter_config_warnings{kind="broad_pattern"}', values: 0x9 1x10}
      - {series: 'codearts_repo_exporter_config_warnings{kind="unused_exception"}', values: 3x20}
      - {series: 'codearts_repo_exporter_config_warnings{kind="connection"}', values: 1x20}
    alert_rule_test:
      - {eval_time: 12m, alertname: CodeArtsRepoConfigWarning}
      - eval_time: 16m
        alertname: CodeArtsRepoConfigWarning
        exp_alerts:
          - exp_labels: {severity: warning, kind: unknown_role}
            exp_annotations:
              summary: "The exporter's config has a warning of the kind unknown_role, so a setting may go unchecked."
              description: Open the exporter's /status, and correct what the warning names.
          - exp_labels: {severity: warning, kind: broad_pattern}
            exp_annotations:
              summary: "The exporter's config has a warning of the kind broad_pattern, so a setting may go unchecked."
              description: Open the exporter's /status, and correct what the warning names.

  - name: probes fail in turns, then for good from 15m, and their exporter goes down at 40m
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x39 0x10}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: 1 0 1 0 1 0 1 0 1 0 1 0 1 0 1 0x35}
      - {series: 'up{job="codearts_repo_projects",instance="q"}', values: 1 1 0 1 0 1 0 1 0 1 0 1 0 1 1 0x35}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x14 stale}
    alert_rule_test:
      - {eval_time: 14m, alertname: CodeArtsRepoProbesFailing}
      - eval_time: 26m
        alertname: CodeArtsRepoProbesFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 'The exporters are up, but Prometheus cannot scrape /probe for 2 of the projects.'
              description: Read the error on Prometheus's targets page, then check the addresses in the job's relabel_configs.
      - {eval_time: 39m, alertname: CodeArtsRepoNoProjects}
      - {eval_time: 46m, alertname: CodeArtsRepoProbesFailing}

  - name: a violator's reply leaves out one role from 20m to 25m, and all roles from 50m to 80m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments"}', values: 1x110}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x110}
      - {series: 'codearts_repo_member_sync_enabled{project_id="p"}', values: 1x110}
      - {series: 'codearts_repo_project_status{project_id="p",status="violation"}', values: &viewer 1x19 stale _x4 1x24 stale _x29 1x30}
      - {series: 'codearts_repo_project_status{project_id="p",status="incomplete"}', values: _x20 1x4 stale _x24 1x29 stale}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_id="v",role_name="Viewer",expected="off"}', values: *viewer}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="v",role_name="Viewer"}', values: *viewer}
      - {series: 'codearts_repo_member_role_sync_effective{project_id="p",role_id="v",role_name="Viewer"}', values: *viewer}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="d",role_name="Developer"}', values: &developer 1x49 stale _x29 1x30}
      - {series: 'codearts_repo_member_role_sync_effective{project_id="p",role_id="d",role_name="Developer"}', values: *developer}
    promql_expr_test:
      - eval_time: 110m
        expr: sum by (alertname) (count_over_time(ALERTS{alertname!~".*(Incomplete|ExporterDown)"}[3h]))
        exp_samples: [{labels: '{alertname="CodeArtsRepoPolicyViolation"}', value: 111}]

  - name: a violating role is deleted at 10m, in projects that are then compliant, still in violation, and incomplete
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x30}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: 1x30}
      - {series: 'codearts_repo_project_up{project_id="r"}', values: 1x30}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_id="x"}', values: 1x9 stale}
      - {series: 'codearts_repo_policy_violation{project_id="q",setting="role",role_id="x"}', values: 1x9 stale}
      - {series: 'codearts_repo_policy_violation{project_id="r",setting="role",role_id="x"}', values: 1x9 stale}
      - {series: 'codearts_repo_project_status{project_id="p",status="compliant"}', values: _x10 1x20}
      - {series: 'codearts_repo_policy_violation{project_id="q",setting="role",role_id="v"}', values: 1x30}
      - {series: 'codearts_repo_policy_violation{project_id="r",setting="role",role_id="v"}', values: 0x30}
      - {series: 'codearts_repo_project_status{project_id="r",status="violation"}', values: 1x9 stale}
      - {series: 'codearts_repo_project_status{project_id="r",status="incomplete"}', values: _x10 1x20}
    promql_expr_test:
      - eval_time: 10m
        expr: &deleted count by (project_id) (project_setting:codearts_repo_policy_violation:last_known{role_id="x"})
        exp_samples: [{labels: '{project_id="r"}', value: 1}]
      - {eval_time: 26m, expr: *deleted, exp_samples: []}

  - name: the API is down from 5m, and an exporter that restarts at 25m cannot list until 150m
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo"}', values: 1x24 0 1x130}
      - {series: codearts_repo_discovery_up, values: 1x4 0x19 stale 0x123 1x5}
      - {series: codearts_repo_discovery_projects, values: 2x24 stale _x124 2x5}
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments"}', values: 1x24 stale _x124 1x5}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: &outage 1x4 0x19 stale _x124 1x5}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: *outage}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="sync_enabled",expected="on"}', values: 1x4 stale _x144 1x5}
    promql_expr_test:
      - eval_time: 149m
        expr: sum by (alertname) (count_over_time(ALERTS{alertstate="firing"}[128m30s]))
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoPolicyViolation"}', value: 129}
          - {labels: '{alertname="CodeArtsRepoReadsFailing"}', value: 129}

  - name: a violator is removed at 20m, beside a replica that has never listed
    interval: 1m
    input_series:
      - {series: 'codearts_repo_discovery_up{instance="a"}', values: 1x90}
      - {series: 'codearts_repo_discovery_projects{instance="a"}', values: 1x90}
      - {series: 'codearts_repo_discovery_up{instance="b"}', values: 0x90}
      - {series: 'codearts_repo_project_info{instance="a",project_id="p",project_name="payments"}', values: 1x19 stale}
      - {series: 'codearts_repo_project_up{instance="a",project_id="p"}', values: 1x19 stale}
      - {series: 'codearts_repo_policy_violation{instance="a",project_id="p",setting="all_roles"}', values: 1x19 stale}
    alert_rule_test:
      - {eval_time: 50m, alertname: CodeArtsRepoProjectUnreadable}
      - {eval_time: 90m, alertname: CodeArtsRepoPolicyViolation}

  - name: from 10m no role is listed, but a switch shows that the violation is over
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="off"}', values: 1x15}
      - {series: 'codearts_repo_member_sync_enabled{project_id="off"}', values: 1x9 0x5}
      - {series: 'codearts_repo_policy_violation{project_id="off",setting="role",role_id="v",role_name="浏览者",expected="off"}', values: 1x9 stale}
      - {series: 'codearts_repo_project_up{project_id="all"}', values: 1x15}
      - {series: 'codearts_repo_policy_violation{project_id="all",setting="role",role_id="d",role_name="Developer",expected="on"}', values: 1x9 stale}
      - {series: 'codearts_repo_policy_violation{project_id="all",setting="role",role_name="Developer",expected="on"}', values: _x10 0x5}
    promql_expr_test:
      - {eval_time: 9m, expr: &held count(project_setting:codearts_repo_policy_violation:last_known), exp_samples: [{labels: '{}', value: 2}]}
      - {eval_time: 10m, expr: *held, exp_samples: []}

  - name: what is remembered of a project that is removed at 10m goes an hour later
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments"}', values: &until10m 1x9 stale}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: *until10m}
      - {series: 'codearts_repo_member_sync_enabled{project_id="p"}', values: *until10m}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="all_roles"}', values: *until10m}
      - {series: 'codearts_repo_project_status{project_id="p",status="incomplete"}', values: *until10m}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: 0x9 stale}
      - {series: 'codearts_repo_project_error{project_id="q",reason="not_found"}', values: *until10m}
    promql_expr_test:
      - {eval_time: 66m, expr: &remembered 'count({__name__=~"project.*:.*"})', exp_samples: [{labels: '{}', value: 6}]}
      - {eval_time: 72m, expr: *remembered, exp_samples: []}

  - name: a project with no name changes its team at 10m, and deletes a role
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="0123456789abcdef0123456789abcdef",team="web"}', values: 1x9 stale}
      - {series: 'codearts_repo_project_info{project_id="p",project_name="0123456789abcdef0123456789abcdef",team="billing"}', values: _x10 1x5}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x15}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="d"}', values: 1x15}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="x"}', values: 1x9 stale}
    promql_expr_test:
      - {eval_time: 11m, expr: 'count by (team) (project_team:codearts_repo_project_info:last_known)', exp_samples: [{labels: '{team="billing"}', value: 1}]}
      - {eval_time: 11m, expr: 'count by (role_id) (project_setting:codearts_repo_member_setting:last_known)', exp_samples: [{labels: '{role_id="d"}', value: 1}]}

  - name: a violating role is corrected at 10m, in a project that is then incomplete
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x15}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_id="v"}', values: 1x9 0x5}
      - {series: 'codearts_repo_project_status{project_id="p",status="violation"}', values: 1x9 stale}
      - {series: 'codearts_repo_project_status{project_id="p",status="incomplete"}', values: _x10 1x5}
    promql_expr_test:
      - {eval_time: 9m, expr: *held, exp_samples: [{labels: '{}', value: 1}]}
      - {eval_time: 10m, expr: *held, exp_samples: []}

  - name: from 10m the reply of a project that syncs all roles lists none, so the same violation has no role id
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x15}
      - {series: 'codearts_repo_member_sync_enabled{project_id="p"}', values: 1x15}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_id="v",role_name="Viewer",expected="off"}', values: 1x9 stale}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_name="Viewer",expected="off"}', values: _x10 1x5}
    promql_expr_test:
      - {eval_time: 12m, expr: 'count by (role_id) (project_setting:codearts_repo_policy_violation:last_known)', exp_samples: [{labels: '{role_id="v"}', value: 1}]}

  - name: at 10m a policy stops checking a violating role, and the project stays in violation of a switch
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x15}
      - {series: 'codearts_repo_member_role_sync_enabled{project_id="p",role_id="v"}', values: 1x15}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="all_roles"}', values: 1x15}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_id="v"}', values: 1x9 stale}
      - {series: 'codearts_repo_policy_violation{project_id="p",setting="role",role_name="Guest"}', values: _x10 1x5}
    promql_expr_test:
      - eval_time: 10m
        expr: count by (role_id, role_name) (project_setting:codearts_repo_policy_violation:last_known{setting="role"})
        exp_samples: [{labels: '{role_name="Guest"}', value: 1}]

  - name: one exporter's refused credential does not hide the deleted project of another, which is listed and cannot list
    interval: 1m
    input_series:
      - {series: 'codearts_repo_auth_refused{instance="a"}', values: 1x20}
      - {series: 'codearts_repo_discovery_up{instance="b"}', values: 0x20}
      - {series: 'codearts_repo_project_info{instance="b",project_id="p",project_name="payments"}', values: 1x20}
      - {series: 'codearts_repo_project_up{instance="b",project_id="p"}', values: 0x20}
      - {series: 'codearts_repo_project_error{instance="b",project_id="p",reason="not_found"}', values: 1x20}
    promql_expr_test:
      - {eval_time: 20m, expr: 'count(ALERTS{alertname="CodeArtsRepoProjectUnreadable"})', exp_samples: [{labels: '{}', value: 1}]}

  - name: while some projects are read, those that time out untried count for the main reason
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x5}
      - {series: 'codearts_repo_project_error{instance="b",project_id="p",reason="network"}', values: 1x5}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: 0x5}
      - {series: 'codearts_repo_project_error{project_id="q",reason="server_error"}', values: 1x5}
      - {series: 'codearts_repo_project_api_errors{project_id="q"}', values: 3x5}
      - {series: 'codearts_repo_project_up{project_id="r"}', values: 0x5}
      - {series: 'codearts_repo_project_error{project_id="r",reason="timeout"}', values: 1x5}
    promql_expr_test:
      - eval_time: 5m
        expr: &reasons sum by (reason) (reason:codearts_repo_project_down:count)
        exp_samples: [{labels: '{reason="server_error"}', value: 1}, {labels: '{reason="timeout"}', value: 1}]

  - name: a project that is excused is no reason for an outage
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 0x5}
      - {series: 'codearts_repo_project_error{project_id="p",reason="forbidden"}', values: 1x5}
      - {series: 'codearts_repo_project_api_errors{project_id="p"}', values: 1x5}
      - {series: 'codearts_repo_policy_exception_expiry_timestamp_seconds{project_id="p",setting="forbidden"}', values: 9000000x5}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: 0x5}
      - {series: 'codearts_repo_project_error{project_id="q",reason="network"}', values: 1x5}
      - {series: 'codearts_repo_project_api_errors{project_id="q"}', values: 3x5}
    promql_expr_test:
      - {eval_time: 5m, expr: *reasons, exp_samples: [{labels: '{reason="network"}', value: 1}]}

  - name: a project is renamed at 10m
    interval: 1m
    input_series:
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments"}', values: 1x9 stale}
      - {series: 'codearts_repo_project_info{project_id="p",project_name="ledger"}', values: _x10 1x5}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: 1x15}
    promql_expr_test:
      - {eval_time: 10m, expr: 'count by (project_name) (project_team:codearts_repo_project_info:last_known)', exp_samples: [{labels: '{project_name="ledger"}', value: 1}]}

  # The tests from here on are about failed scrapes. CredentialRefused holds back NoProjects and DiscoveryFailing,
  # so those two are tested apart from the other six. An expiry of 1 is long past.
  - name: six faults fire and go on firing while one scrape in five fails
    interval: 1m
    input_series:
      - series: 'up{job="codearts_repo",instance="a"}'
        values: &flaky_up >-
          1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0
          1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0
      - series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}'
        values: &flaky_1 >-
          1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale
          1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale 1x3 stale
      - series: 'codearts_repo_exporter_config_last_reload_successful{job="codearts_repo",instance="a"}'
        values: &flaky_0 >-
          0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale
          0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale 0x3 stale
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{job="codearts_repo",instance="a"}', values: *flaky_1}
      - {series: 'codearts_repo_exporter_config_warnings{job="codearts_repo",instance="a",kind="unknown_role"}', values: *flaky_1}
      - {series: 'codearts_repo_project_error{job="codearts_repo",instance="a",project_id="p",reason="throttled"}', values: *flaky_1}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: 0x79}
    promql_expr_test:
      - eval_time: 79m
        expr: &firing 'count by (alertname) (ALERTS{alertstate="firing"})'
        exp_samples: &six
          - {labels: '{alertname="CodeArtsRepoCredentialRefused"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoCredentialExpiring"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoConfigWarning"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoThrottled"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoConfigReloadFailed"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoProbesFailing"}', value: 1}
      - eval_time: 79m
        expr: &minutes_firing 'sum by (alertname) (count_over_time(ALERTS{alertstate="firing"}[3h]))'
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoCredentialRefused"}', value: 75}
          - {labels: '{alertname="CodeArtsRepoCredentialExpiring"}', value: 15}
          - {labels: '{alertname="CodeArtsRepoConfigWarning"}', value: 75}
          - {labels: '{alertname="CodeArtsRepoThrottled"}', value: 65}
          - {labels: '{alertname="CodeArtsRepoConfigReloadFailed"}', value: 75}
          - {labels: '{alertname="CodeArtsRepoProbesFailing"}', value: 75}
    alert_rule_test:
      - eval_time: 79m
        alertname: CodeArtsRepoCredentialRefused
        exp_alerts:
          - exp_labels: {severity: critical, job: codearts_repo, instance: a}
            exp_annotations:
              summary: Huawei Cloud refuses the credential of the exporter at a.
              description: *CredentialRefused

  - name: the other two fire and go on firing while one scrape in five fails
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: *flaky_up}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: *flaky_0}
    promql_expr_test:
      - eval_time: 79m
        expr: *firing
        exp_samples: &two
          - {labels: '{alertname="CodeArtsRepoNoProjects"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoDiscoveryFailing"}', value: 1}
      - eval_time: 79m
        expr: *minutes_firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoNoProjects"}', value: 65}
          - {labels: '{alertname="CodeArtsRepoDiscoveryFailing"}', value: 65}

  - name: six alerts outlast a failed scrape at 70m, and the look back at it an hour later
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x69 0 1x69}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}', values: &once_1 1x69 stale 1x69}
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{job="codearts_repo",instance="a"}', values: *once_1}
      - {series: 'codearts_repo_exporter_config_warnings{job="codearts_repo",instance="a",kind="unknown_role"}', values: *once_1}
      - {series: 'codearts_repo_project_error{job="codearts_repo",instance="a",project_id="p",reason="throttled"}', values: *once_1}
      - {series: 'codearts_repo_exporter_config_last_reload_successful{job="codearts_repo",instance="a"}', values: 0x69 stale 0x69}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: 0x140}
    promql_expr_test:
      - {eval_time: 70m, expr: *firing, exp_samples: *six}
      - {eval_time: 71m, expr: *firing, exp_samples: *six}
      - {eval_time: 130m, expr: *firing, exp_samples: *six}
      - eval_time: 140m
        expr: *minutes_firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoCredentialRefused"}', value: 136}
          - {labels: '{alertname="CodeArtsRepoCredentialExpiring"}', value: 76}
          - {labels: '{alertname="CodeArtsRepoConfigWarning"}', value: 136}
          - {labels: '{alertname="CodeArtsRepoThrottled"}', value: 126}
          - {labels: '{alertname="CodeArtsRepoConfigReloadFailed"}', value: 136}
          - {labels: '{alertname="CodeArtsRepoProbesFailing"}', value: 136}

  - name: the other two outlast a failed scrape at 20m
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x19 0 1x19}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: 0x19 stale 0x19}
    promql_expr_test:
      - {eval_time: 20m, expr: *firing, exp_samples: *two}
      - {eval_time: 21m, expr: *firing, exp_samples: *two}
      - eval_time: 40m
        expr: *minutes_firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoNoProjects"}', value: 26}
          - {labels: '{alertname="CodeArtsRepoDiscoveryFailing"}', value: 26}

  - name: six faults are corrected while the scrape at 70m fails, and the one at 73m fails too
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x69 0 1 1 0 1}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}', values: &corrected 1x69 stale 0 0 stale 0}
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{job="codearts_repo",instance="a"}', values: 1x69 stale 90000 90000 stale 90000}
      - {series: 'codearts_repo_exporter_config_warnings{job="codearts_repo",instance="a",kind="unknown_role"}', values: *corrected}
      - {series: 'codearts_repo_project_error{job="codearts_repo",instance="a",project_id="p",reason="throttled"}', values: 1x69 stale}
      - {series: 'codearts_repo_exporter_config_last_reload_successful{job="codearts_repo",instance="a"}', values: 0x69 stale 1 1 stale 1}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: 0x70 1x3}
    promql_expr_test:
      - {eval_time: 70m, expr: *firing, exp_samples: *six}
      - {eval_time: 71m, expr: *firing, exp_samples: []}
      - {eval_time: 73m, expr: *firing, exp_samples: []}

  - name: the other two are corrected while the scrape at 20m fails, and the one at 23m fails too
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x19 0 1 1 0 1}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: 0x19 stale 1 1 stale 1}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="p"}', values: _x21 1 1 stale 1}
    promql_expr_test:
      - {eval_time: 20m, expr: *firing, exp_samples: *two}
      - {eval_time: 21m, expr: *firing, exp_samples: []}
      - {eval_time: 23m, expr: *firing, exp_samples: []}

  - name: a key is refused for 3 minutes, and then a new pod has the right one
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x2 stale}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}', values: 1x2 stale}
      - {series: 'up{job="codearts_repo",instance="b"}', values: _x3 0 1x10}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="b"}', values: _x4 0x10}
    promql_expr_test:
      - {eval_time: 14m, expr: *minutes_firing, exp_samples: []}

  - name: six faults go with their pod at 70m, while the new pod cannot be scraped yet
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x69 stale}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}', values: &gone 1x69 stale}
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{job="codearts_repo",instance="a"}', values: *gone}
      - {series: 'codearts_repo_exporter_config_warnings{job="codearts_repo",instance="a",kind="unknown_role"}', values: *gone}
      - {series: 'codearts_repo_project_error{job="codearts_repo",instance="a",project_id="p",reason="throttled"}', values: *gone}
      - {series: 'codearts_repo_exporter_config_last_reload_successful{job="codearts_repo",instance="a"}', values: 0x69 stale}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: 0x69 stale}
      - {series: 'up{job="codearts_repo",instance="b"}', values: _x70 0 1}
    promql_expr_test:
      - {eval_time: 69m, expr: *firing, exp_samples: *six}
      - {eval_time: 70m, expr: *firing, exp_samples: []}

  - name: the other two go with their pod at 20m, while the new pod cannot be scraped yet
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x19 stale}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: 0x19 stale}
      - {series: 'up{job="codearts_repo",instance="b"}', values: _x20 0 1}
    promql_expr_test:
      - {eval_time: 19m, expr: *firing, exp_samples: *two}
      - {eval_time: 20m, expr: *firing, exp_samples: []}

  - name: a pod that was down and has gone at 10m does not hide failing probes
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 0x9 stale}
      - {series: 'up{job="codearts_repo",instance="b"}', values: 1x20}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: 0x20}
    promql_expr_test:
      - eval_time: 15m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoProbesFailing"}', value: 1}

  - name: six alerts give way to ExporterDown when the exporter stays down from 70m
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x69 0x20}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}', values: *gone}
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{job="codearts_repo",instance="a"}', values: *gone}
      - {series: 'codearts_repo_exporter_config_warnings{job="codearts_repo",instance="a",kind="unknown_role"}', values: *gone}
      - {series: 'codearts_repo_project_error{job="codearts_repo",instance="a",project_id="p",reason="throttled"}', values: *gone}
      - {series: 'codearts_repo_exporter_config_last_reload_successful{job="codearts_repo",instance="a"}', values: 0x69 stale}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: 0x90}
    promql_expr_test:
      - {eval_time: 73m, expr: *firing, exp_samples: *six}
      - eval_time: 75m
        expr: *firing
        exp_samples: &only_down
          - {labels: '{alertname="CodeArtsRepoExporterDown"}', value: 1}
      - {eval_time: 90m, expr: *firing, exp_samples: *only_down}

  - name: the other two give way to ExporterDown when the exporter stays down from 20m
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x19 0x20}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: 0x19 stale}
    promql_expr_test:
      - {eval_time: 23m, expr: *firing, exp_samples: *two}
      - {eval_time: 25m, expr: *firing, exp_samples: *only_down}
      - {eval_time: 40m, expr: *firing, exp_samples: *only_down}

  - name: a flaky exporter with no fault is quiet
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: *flaky_up}
      - {series: 'up{job="codearts_repo_projects",instance="p"}', values: *flaky_up}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="p"}', values: *flaky_1}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}', values: *flaky_0}
      - series: 'codearts_repo_auth_expiry_timestamp_seconds{job="codearts_repo",instance="a"}'
        values: >-
          90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale
          90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale 90000x3 stale
      - {series: 'codearts_repo_exporter_config_warnings{job="codearts_repo",instance="a",kind="unknown_role"}', values: *flaky_0}
      - {series: 'codearts_repo_exporter_config_last_reload_successful{job="codearts_repo",instance="a"}', values: *flaky_1}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: *flaky_1}
    promql_expr_test:
      - {eval_time: 79m, expr: *minutes_firing, exp_samples: []}
      - eval_time: 79m
        expr: count_over_time(ALERTS{alertstate="pending",alertname!="CodeArtsRepoExporterDown"}[3h])
        exp_samples: []

  - name: a project counts through four failed scrapes of its exporter, but not once it has gone at 10m beside a replica that is down
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x4 0x3 1x20}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="p"}', values: 1x4 stale _x3 1 stale}
      - {series: 'up{job="codearts_repo",instance="b"}', values: 0x30}
    promql_expr_test:
      - {eval_time: 8m, expr: &no_projects 'count by (alertstate) (ALERTS{alertname="CodeArtsRepoNoProjects"})', exp_samples: []}
      - {eval_time: 25m, expr: *no_projects, exp_samples: [{labels: '{alertstate="firing"}', value: 1}]}

  - name: a credential that is not renewed goes on firing an hour after the exporter was down for 10 minutes
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x19 0x9 1x70}
      - {series: 'codearts_repo_auth_expiry_timestamp_seconds{job="codearts_repo",instance="a"}', values: 1x19 stale _x9 1x70}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="p"}', values: 1x19 stale _x9 1x70}
    promql_expr_test:
      - eval_time: 88m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoCredentialExpiring"}', value: 1}

  - name: an outage is still one alert while one scrape in five fails
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: *flaky_up}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: *flaky_0}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="p"}', values: *flaky_0}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="q"}', values: *flaky_0}
    promql_expr_test:
      - {eval_time: 15m, expr: *firing, exp_samples: []}
      - eval_time: 79m
        expr: *minutes_firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoReadsFailing"}', value: 63}

  - name: an outage that is seen too seldom for ReadsFailing does not hide that discovery fails
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0}
      - {series: 'codearts_repo_discovery_up{job="codearts_repo",instance="a"}', values: &seldom 0 stale _ 0 stale _ 0 stale _ 0 stale _ 0 stale _ 0 stale _ 0 stale}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="p"}', values: *seldom}
      - {series: 'codearts_repo_project_up{job="codearts_repo",instance="a",project_id="q"}', values: *seldom}
    promql_expr_test:
      - eval_time: 20m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoDiscoveryFailing"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoExporterDown"}', value: 1}

  - name: one outage ends at the next good scrape, be it short, long, or long after a failed scrape
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="short"}', values: 1x79 0x9 1x9}
      - {series: 'up{job="codearts_repo",instance="long"}', values: 1x9 0x79 1x9}
      - {series: 'up{job="codearts_repo",instance="from the start"}', values: 0x89 1x9}
      - {series: 'up{job="codearts_repo",instance="after a blip"}', values: 1x39 0 1x28 0x19 1x9}
    promql_expr_test:
      - {eval_time: 89m, expr: &down 'count(ALERTS{alertname="CodeArtsRepoExporterDown",alertstate="firing"})', exp_samples: [{labels: '{}', value: 4}]}
      - {eval_time: 90m, expr: *down, exp_samples: []}

  - name: one failed scrape just after a long outage does not bring the alert back
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 0x89 1 1 1 0 1x15}
    promql_expr_test:
      - {eval_time: 100m, expr: *down, exp_samples: []}

  - name: two exporters fail two scrapes in three until 30m, when one is removed and the other recovers
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 stale}
      - {series: 'up{job="codearts_repo",instance="b"}', values: 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1x15}
      - {series: 'up{job="other",instance="z"}', values: 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1 0 0 1x15}
    promql_expr_test:
      - {eval_time: 27m, expr: *down, exp_samples: [{labels: '{}', value: 2}]}
      - {eval_time: 30m, expr: *down, exp_samples: [{labels: '{}', value: 1}]}
      - {eval_time: 38m, expr: *down, exp_samples: [{labels: '{}', value: 1}]}
      - {eval_time: 40m, expr: *down, exp_samples: []}

  - name: an exporter that fails one scrape in five is quiet again half an hour after an outage
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x3 0 1x3 0x10 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0 1x3 0}
    promql_expr_test:
      - {eval_time: 40m, expr: *down, exp_samples: [{labels: '{}', value: 1}]}
      - {eval_time: 50m, expr: *down, exp_samples: []}

  - name: a rollout is quiet, though the old pod fails its last scrapes and the new one its first
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x9 0 0 stale}
      - {series: 'up{job="codearts_repo",instance="b"}', values: _x10 0x3 1 0 1x20}
    promql_expr_test:
      - {eval_time: 30m, expr: 'last_over_time(ALERTS{alertname="CodeArtsRepoExporterDown",alertstate="firing"}[1h])', exp_samples: []}

  - name: a refused key and an unreadable project outlast a long gap from 25m, after a failed scrape at 20m, and end with their faults
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: &second_gap 1x19 0 1x3 0x11 1x9}
      - {series: 'codearts_repo_auth_refused{job="codearts_repo",instance="a"}', values: 1x19 stale 1x3 stale _x11 0x9}
      - {series: 'codearts_repo_project_info{project_id="p",project_name="payments"}', values: 1x19 stale 1x3 stale _x11 1x9}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: &read_after_the_gap 0x19 stale 0x3 stale _x11 1x9}
      - {series: 'codearts_repo_project_error{project_id="p",reason="not_found"}', values: 1x19 stale 1x3 stale}
    promql_expr_test:
      - eval_time: 36m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoCredentialRefused"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoProjectUnreadable"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoExporterDown"}', value: 1}
      - {eval_time: 38m, expr: *firing, exp_samples: *only_down}

  - name: failing reads outlast that gap, and end with their fault
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: *second_gap}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: *read_after_the_gap}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: *read_after_the_gap}
    promql_expr_test:
      - eval_time: 36m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoReadsFailing"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoExporterDown"}', value: 1}
      - {eval_time: 38m, expr: *firing, exp_samples: *only_down}

  - name: an empty list outlasts that gap, and ends with its first project
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: *second_gap}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: _x37 1x9}
    promql_expr_test:
      - eval_time: 36m
        expr: *firing
        exp_samples:
          - {labels: '{alertname="CodeArtsRepoNoProjects"}', value: 1}
          - {labels: '{alertname="CodeArtsRepoExporterDown"}', value: 1}
      - {eval_time: 38m, expr: *firing, exp_samples: *only_down}

  - name: a long gap brings back no alert that had ended, and is no empty list
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x19 0 1x9 0x29}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: &read_from_21m 0x19 stale 1x9 stale}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: *read_from_21m}
    promql_expr_test:
      - {eval_time: 55m, expr: *firing, exp_samples: *only_down}

  - name: failing reads that were seen to recover end on time, though scrapes fail just then
    interval: 1m
    input_series:
      - {series: 'up{job="codearts_repo",instance="a"}', values: 1x19 0 1 1 0x3}
      - {series: 'codearts_repo_project_up{project_id="p"}', values: &read_twice 0x19 stale 1 1 stale}
      - {series: 'codearts_repo_project_up{project_id="q"}', values: *read_twice}
    alert_rule_test:
      - {eval_time: 25m, alertname: CodeArtsRepoReadsFailing}
