# Generated from deploy/prometheus/rules.yml by "make generate".
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: codearts-repo-exporter
  labels:
    # Set this to the name of your kube-prometheus-stack's Helm release, or its Prometheus ignores this object.
    release: kube-prometheus-stack
    # The monitoring add-on of Huawei's CCE loads only rules with this label.
    role: operator-prometheus
spec:
  # A project's alerts merge the exporter's replicas, and use no "for", which would start again with a new name or team.
  # Each alert has a section of its name in docs/troubleshooting.md.
  # The recorded series are the rules' memory. Two habits keep it right on every engine:
  # - What ends a held state is a scraped series, or a range of a recorded one. A rule may see the last round of another.
  # - An "or" against a rule's own output names its labels. The engine may add one to what it records.
  #
  # A failed scrape makes all of a target's series stale, which would end an alert about the exporter and restart its "for".
  # So while a target is there but cannot be scraped, what it last said about itself holds, for up to 5 minutes:
  #   series or (last_over_time(series[5m]) and on (job, instance) up == 0)
  # Without "up == 0", a fault would outlast the pod that had it. For the same reason, a rule that reads "up" itself
  # takes its maximum over 5 minutes only for the targets that are still there.
  #
  # A target that keeps failing has longer gaps too. So the four alerts that say that nothing is read, once they fire,
  # hold through a gap of up to an hour, if the target has gone down more than once in twice that time:
  #   up == 0 and resets(up[2h]) > 1
  groups:
    - name: codearts_repo
      interval: 1m
      rules:
        # Whether any replica reads the project. While none has listed its projects since a restart, they count as down.
        - record: project:codearts_repo_project_up:max
          expr: |
            max by (project_id) (codearts_repo_project_up)
            or on (project_id) 0 * last_over_time(project:codearts_repo_project_up:max[1h])
            and on () (codearts_repo_discovery_up unless on () codearts_repo_discovery_projects)

        # The project's name and team, from a replica that knows the name. While replicas disagree, the old ones stay.
        # Each last_known series keeps its value through an outage, and for an hour after the project has gone.
        # Alerts read this one through topk: after Prometheus restarts, an old series can linger.
        - record: project_team:codearts_repo_project_info:last_known
          expr: |
            project_team:codearts_repo_project_info:last_known
            and on (project_id, project_name, team) codearts_repo_project_info{project_name!~"[0-9a-f]{32}"}
            or on (project_id) topk by (project_id) (1, max by (project_id, project_name, team) (codearts_repo_project_info{project_name!~"[0-9a-f]{32}"}))
            or on (project_id) project_team:codearts_repo_project_info:last_known
            unless on (project_id, project_name) codearts_repo_project_info
            and on (project_id) last_over_time(project:codearts_repo_project_up:max[1h])
            or on (project_id) topk by (project_id) (1, max by (project_id, project_name, team) (codearts_repo_project_info))

        # Each switch and tick. An all-roles switch that the API leaves out counts as off.
        - record: project_setting:codearts_repo_member_setting:last_known
          expr: |
            label_replace(max by (project_id) (codearts_repo_member_sync_enabled), "setting", "sync_enabled", "", "")
            or label_replace(max by (project_id) (codearts_repo_member_sync_all_roles_enabled or 0 * codearts_repo_member_sync_enabled), "setting", "all_roles", "", "")
            or label_replace(max by (project_id, role_id, role_name) (codearts_repo_member_role_sync_enabled), "setting", "role", "", "")
            or on (project_id, setting, role_id, role_name) project_setting:codearts_repo_member_setting:last_known
            unless on (project_id) codearts_repo_member_role_sync_enabled
            and on (project_id) last_over_time(project:codearts_repo_project_up:max[1h])

        # Each violation. One that came and went between two rounds of the rules counts for one round.
        # It also outlasts a reply with no roles, and for 15 minutes one that leaves the project incomplete.
        - record: project_setting:codearts_repo_policy_violation:last_known
          expr: |
            max by (project_id, setting, role_id, role_name, expected) (
              codearts_repo_policy_violation == 1
              or max_over_time(codearts_repo_policy_violation[2m]) == 1 and codearts_repo_policy_violation
              unless on (project_id, setting, role_id, role_name, expected) last_over_time(project_setting:codearts_repo_policy_violation:last_known[3m])
            )
            unless on (project_id, setting) (
              project_setting:codearts_repo_policy_violation:last_known{role_id!=""}
              unless on (project_id) (codearts_repo_member_role_sync_enabled or codearts_repo_policy_violation{role_id!=""})
            )
            or on (project_id, setting, role_id, role_name, expected) project_setting:codearts_repo_policy_violation:last_known
            unless on (project_id, setting, role_id, role_name, expected) codearts_repo_policy_violation
            unless on (project_id, setting, role_name, expected) codearts_repo_policy_violation{role_id=""} == 0
            unless on (project_id, expected) label_replace(codearts_repo_member_sync_enabled == 0, "expected", "off", "", "")
            unless on (project_id) codearts_repo_project_status{status=~"compliant|no_policy"}
            and on (project_id) (
              last_over_time(project:codearts_repo_project_up:max[1h])
              unless on (project_id) (codearts_repo_member_role_sync_enabled or codearts_repo_policy_violation{role_id!=""})
              or codearts_repo_project_status{status="incomplete"} and on (project_id) last_over_time(codearts_repo_project_status{status="violation"}[15m])
            )

        # The projects whose policy checks the all-roles switch.
        - record: project:codearts_repo_all_roles_checked:last_known
          expr: |
            group by (project_id) (codearts_repo_policy_violation{setting="all_roles"})
            or on (project_id) project:codearts_repo_all_roles_checked:last_known
            unless on (project_id) codearts_repo_project_up == 1
            and on (project_id) last_over_time(project:codearts_repo_project_up:max[1h])

        # The projects whose verdict is incomplete.
        - record: project:codearts_repo_project_incomplete:last_known
          expr: |
            group by (project_id) (codearts_repo_project_status{status="incomplete"})
            or on (project_id) project:codearts_repo_project_incomplete:last_known
            unless on (project_id) codearts_repo_project_up == 1
            and on (project_id) last_over_time(project:codearts_repo_project_up:max[1h])

        # The projects that no replica reads, and that no alert or exception accounts for yet.
        # One that was denied stays so until it is read, because a short scrape may not reach it every time.
        - record: project_kind:codearts_repo_project_down:unreported
          expr: |
            (
              label_replace(group by (project_id) (codearts_repo_project_error{reason=~"forbidden|not_found"}), "kind", "denied", "", "")
              or on (project_id) project_kind:codearts_repo_project_down:unreported{kind="denied"}
              or on (project_id) label_replace(group by (project_id) (project:codearts_repo_project_up:max), "kind", "failed", "", "")
            )
            and on (project_id) (codearts_repo_project_up or project:codearts_repo_project_up:max == 0)
            unless on (project_id) codearts_repo_project_up == 1
            unless on (project_id) (
              project:codearts_repo_project_up:max and on () codearts_repo_auth_refused == 1
              unless on (project_id) codearts_repo_project_error{reason!="unauthorized"}
            )
            unless on (project_id) (
              codearts_repo_project_error{reason="forbidden"} and on (project_id) codearts_repo_policy_exception_expiry_timestamp_seconds{setting="forbidden"}
            )
            unless on (project_id) ALERTS{alertname="CodeArtsRepoProjectUnreadable", alertstate="firing"}

        # The kinds of failure so common that they must share a cause. Access is granted project by project, so denials need a majority.
        - record: kind:codearts_repo_project_down:shared
          expr: |
            (
              count by (kind) (project_kind:codearts_repo_project_down:unreported{kind="denied"})
              > scalar(count(project:codearts_repo_project_up:max unless on (project_id) codearts_repo_policy_exception_expiry_timestamp_seconds{setting="forbidden"}) / 2)
              or count by (kind) (project_kind:codearts_repo_project_down:unreported{kind="failed"})
              >= scalar(clamp_max(count(project:codearts_repo_project_up:max) / 10, 50))
            ) > 1

        # How many projects share a cause. The second case is a small fleet that fails one project at a time, none for long.
        - record: fleet:codearts_repo_project_down:shared
          expr: |
            sum(kind:codearts_repo_project_down:shared)
            or count(
              project_kind:codearts_repo_project_down:unreported{kind="failed"}
              and on (project_id) max_over_time(project:codearts_repo_project_up:max[5m]) == 1
            ) >= scalar(count(project:codearts_repo_project_up:max) / 10)

        # How many are down for each reason. In an outage most time out untried, so then only those that were tried count.
        - record: reason:codearts_repo_project_down:count
          expr: |
            count by (reason) (
              codearts_repo_project_error and on (project_id) project_kind:codearts_repo_project_down:unreported
              and ignoring (reason) codearts_repo_project_api_errors > 0
              and on () max(project:codearts_repo_project_up:max) == 0
            )
            or on () count by (reason) (codearts_repo_project_error and on (project_id) project_kind:codearts_repo_project_down:unreported)

        # The second case holds it for 6 minutes from each start. Alertmanager says nothing of an alert that ends before
        # its next message, which can be a group_interval away. So the text must be true of a violation that is over, too.
        - alert: CodeArtsRepoPolicyViolation
          expr: |
            (
              project_setting:codearts_repo_policy_violation:last_known
              or last_over_time((
                last_over_time(project_setting:codearts_repo_policy_violation:last_known[1m])
                unless last_over_time(project_setting:codearts_repo_policy_violation:last_known[1m] offset 1m)
              )[6m:1m])
            )
            * on (project_id) group_left (project_name, team) topk by (project_id) (1, project_team:codearts_repo_project_info:last_known)
          labels: {severity: warning}
          annotations:
            summary: >-
              In project {{ $labels.project_name }},
              {{ if eq $labels.setting "role" }}sync of the role {{ $labels.role_name }}{{ else if eq $labels.setting "all_roles" }}the all-roles switch{{ else }}member sync{{ end }}
              should be {{ $labels.expected }}, but was found {{ if eq $labels.expected "on" }}off{{ else }}on{{ end }}.
            description: If it is still so, correct it in the project's Repo settings. Review the repositories' members too. If it is meant, add an exception to the exporter's config, or edit the until of one that ran out.

        - alert: CodeArtsRepoProjectIncomplete
          expr: |
            (project:codearts_repo_project_incomplete:last_known and count_over_time(project:codearts_repo_project_incomplete:last_known[15m:1m]) >= 15)
            * on (project_id) group_left (project_name, team) topk by (project_id) (1, project_team:codearts_repo_project_info:last_known)
          labels: {severity: warning}
          annotations:
            summary: Project {{ $labels.project_name }} cannot be checked in full, because the API leaves out something that its policy checks.
            description: Open the exporter's /status to see what is unknown, and look that up in the project's Repo settings.

        # One for each project: an exception's role_name can be spelt differently while the project cannot be read.
        - alert: CodeArtsRepoExceptionExpiring
          expr: |
            min by (project_id) (
              codearts_repo_policy_exception_expiry_timestamp_seconds
              or last_over_time(codearts_repo_policy_exception_expiry_timestamp_seconds[1h]) > time() unless on (project_id) codearts_repo_project_up
            )
            * on (project_id) group_left (project_name, team) topk by (project_id) (1, project_team:codearts_repo_project_info:last_known)
            < time() + 7 * 86400
          labels: {severity: info}
          annotations:
            # The alert ends when the exception does, too, and a resolved message repeats this.
            summary: An exception of project {{ $labels.project_name }} was set to end at {{ $value | humanizeTimestamp }}. Unless it is extended, it excuses nothing from then on.
            description: Open the exporter's /status to see what it excuses. If that is already corrected, prune the exception with draft --prune. If not, correct it and then prune, or edit its until in the config.

        # The range bridges a failed scrape.
        - alert: CodeArtsRepoProjectLost
          expr: |
            max by (project_id, project_name, team) (last_over_time(codearts_repo_project_lost_timestamp_seconds[5m]))
            unless on (project_id) codearts_repo_project_up
          labels: {severity: warning}
          annotations:
            summary: Project {{ $labels.project_name }} has left the exporter's list, and is no longer checked.
            description: If it was deleted, silence this until it ends by itself, after a day. If not, make the exporter's IAM user a member again, in an unsynced role, or check its new name against include and exclude.

        # The third case starts it for a target that fails most of its scrapes, and the fourth keeps it from flapping by chance.
        # Both need a target that is still there, and has gone down more than once, so that a single outage ends at once.
        # Two long outages do not fit in half an hour, so the fourth case also looks at the whole hour.
        - alert: CodeArtsRepoExporterDown
          expr: |
            up{job="codearts_repo"} == 0
            or absent(up{job="codearts_repo"})
            or (
              up{job="codearts_repo"}
              and resets(up{job="codearts_repo"}[30m]) > 1
              and min_over_time(up{job="codearts_repo"}[10m]) == 0
              and avg_over_time(up{job="codearts_repo"}[30m]) < 0.5
            )
            or (
              up{job="codearts_repo"}
              and (
                resets(up{job="codearts_repo"}[30m]) > 1
                or changes(up{job="codearts_repo"}[1h]) > 2 and avg_over_time(up{job="codearts_repo"}[30m] offset 30m) < 0.5
              )
              and min_over_time(up{job="codearts_repo"}[10m]) == 0
              and avg_over_time(up{job="codearts_repo"}[30m]) < 0.75
              and on (job, instance) ALERTS{alertname="CodeArtsRepoExporterDown", alertstate="firing"}
            )
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: 'The CodeArts Repo exporter {{ with $labels.instance }}at {{ . }} cannot be scraped, or many of its scrapes fail{{ else }}is not among the targets{{ end }}.'
            description: Read the error on Prometheus's targets page, then the exporter's log. An exporter that waits for a usable file refuses connections though it runs, and its log has the fix.

        - alert: CodeArtsRepoProbesFailing
          expr: |
            count(max_over_time(up{job="codearts_repo_projects"}[5m]) == 0 and up == 0)
            unless on () (max_over_time(up{job="codearts_repo"}[5m]) == 0 and up{job="codearts_repo"})
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: The exporters are up, but Prometheus cannot scrape /probe for {{ $value }} of the projects.
            description: Read the error on Prometheus's targets page, then check the addresses in the job's relabel_configs.

        - alert: CodeArtsRepoCredentialRefused
          expr: |
            (
              codearts_repo_auth_refused
              or (last_over_time(codearts_repo_auth_refused[5m]) and on (job, instance) up == 0)
              or (
                last_over_time(codearts_repo_auth_refused[1h])
                and on (job, instance) ALERTS{alertname="CodeArtsRepoCredentialRefused", alertstate="firing"}
                and on (job, instance) (up{job="codearts_repo"} == 0 and resets(up{job="codearts_repo"}[2h]) > 1)
              )
            ) == 1
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: Huawei Cloud refuses the credential of the exporter at {{ $labels.instance }}.
            description: Read the fix in the exporter's log. A replaced credential file is used without a restart.

        # The comparison with an hour ago spares short-lived credentials that are being renewed.
        # If scrapes failed then, an earlier one shows just as well that nothing was renewed.
        - alert: CodeArtsRepoCredentialExpiring
          expr: |
            min(
              (
                codearts_repo_auth_expiry_timestamp_seconds
                or (last_over_time(codearts_repo_auth_expiry_timestamp_seconds[5m]) and on (job, instance) up == 0)
              )
              == last_over_time(codearts_repo_auth_expiry_timestamp_seconds[1h] offset 1h)
            ) - time() < 3600
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: The exporter cannot renew its credential, which {{ if gt $value 0.0 }}expires in {{ $value | humanizeDuration }}{{ else }}has expired{{ end }}.
            description: Look for "Cannot renew the credential" in the exporter's log.

        # In this alert and the next, the reason is no label, so that failing in changing ways is still one alert.
        # Each needs 15 of the last 30 minutes, so a project that stays down fires one of them. Each then holds itself through ALERTS.
        - alert: CodeArtsRepoReadsFailing
          expr: |
            last_over_time(fleet:codearts_repo_project_down:shared[5m])
            and on () (count_over_time(fleet:codearts_repo_project_down:shared[30m:1m]) >= 15 or ALERTS{alertname="CodeArtsRepoReadsFailing"})
            or on () (
              last_over_time(fleet:codearts_repo_project_down:shared[1h])
              and on () ALERTS{alertname="CodeArtsRepoReadsFailing"}
              and on () (up{job="codearts_repo"} == 0 and resets(up{job="codearts_repo"}[2h]) > 1)
              unless on () last_over_time(project:codearts_repo_project_up:max[5m])
            )
          labels: {severity: warning}
          annotations:
            summary: >-
              Reads are failing for {{ $value }}
              {{- with query "count(last_over_time(project:codearts_repo_project_up:max[5m]))" }} of {{ . | first | value }}{{ end }} projects
              {{- with query "topk(1, sum_over_time(reason:codearts_repo_project_down:count[5m]))" }};
              the main reason is {{ . | first | label "reason" }}{{ end }}.
            description: Read the fix in the exporter's log. If it says "Scrapes are too short", raise the scrape timeout to its timeout_needed.

        - alert: CodeArtsRepoProjectUnreadable
          expr: |
            (
              (
                last_over_time(project:codearts_repo_project_up:max[5m])
                or (
                  last_over_time(project:codearts_repo_project_up:max[1h])
                  and on (project_id) ALERTS{alertname="CodeArtsRepoProjectUnreadable", alertstate="firing"}
                  and on () (up{job="codearts_repo"} == 0 and resets(up{job="codearts_repo"}[2h]) > 1)
                )
              ) == 0
              and on (project_id) (
                count_over_time(group by (project_id) (
                  project_kind:codearts_repo_project_down:unreported unless on (kind) kind:codearts_repo_project_down:shared
                )[30m:1m]) >= 15
                and on (project_id) max_over_time(project:codearts_repo_project_up:max[15m]) == 0
                or ALERTS{alertname="CodeArtsRepoProjectUnreadable", alertstate="firing"}
              )
              unless on (project_id) (
                last_over_time(codearts_repo_project_error{reason="forbidden"}[15m])
                and on (project_id) last_over_time(codearts_repo_policy_exception_expiry_timestamp_seconds{setting="forbidden"}[5m])
              )
            )
            * on (project_id) group_left (project_name, team) topk by (project_id) (1, project_team:codearts_repo_project_info:last_known)
          labels: {severity: warning}
          annotations:
            summary: >-
              Project {{ $labels.project_name }} cannot be read
              {{- with printf "codearts_repo_project_error{project_id=%q}" $labels.project_id | query }} ({{ . | first | label "reason" }}){{ end }},
              so its settings are unknown.
            description: Open the exporter's /status for the fix. If the project is forbidden, make the exporter's IAM user a member, in a role that is not synced. If it was deleted, remove it from the config.

        - alert: CodeArtsRepoNoProjects
          expr: |
            count(
              max_over_time(up{job="codearts_repo"}[5m]) == 1 and up{job="codearts_repo"}
              or max_over_time(up{job="codearts_repo"}[1h]) == 1
              and (up{job="codearts_repo"} == 0 and resets(up{job="codearts_repo"}[2h]) > 1)
              and on () ALERTS{alertname="CodeArtsRepoNoProjects", alertstate="firing"}
            )
            unless on () (
              project:codearts_repo_project_up:max
              or (last_over_time(codearts_repo_project_up[5m]) and on (job, instance) up == 0)
            )
            unless on () ALERTS{alertname=~"CodeArtsRepo(CredentialRefused|ProbesFailing)", alertstate="firing"}
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: The exporter is up, but no CodeArts project is being watched.
            description: Open the exporter's /status. If it has no project, check discovery's scope and filters; if it has some, check the scrape jobs.

        # The second case is a long Retry-After, during which no request is sent.
        - alert: CodeArtsRepoThrottled
          expr: |
            sum(rate(codearts_repo_api_errors_total{reason="throttled"}[10m])) / sum(rate(codearts_repo_api_requests_total[10m])) > 0.02
            or sgn(count(
              codearts_repo_project_error{reason="throttled"}
              or (last_over_time(codearts_repo_project_error{reason="throttled"}[5m]) and on (job, instance) up == 0)
            ))
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: CodeArts is throttling {{ $value | humanizePercentage }} of the exporter's requests.
            description: Lower --codearts.rate-limit, or scrape less often, but at least every 2 minutes. For still fewer calls, set --scrape.cache-ttl.

        - alert: CodeArtsRepoConfigReloadFailed
          expr: |
            count(
              (
                codearts_repo_exporter_config_last_reload_successful
                or (last_over_time(codearts_repo_exporter_config_last_reload_successful[5m]) and on (job, instance) up == 0)
              ) == 0
            )
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: The exporter's config file cannot be reloaded, so its last valid one is still in use.
            description: Correct what the exporter's log names, before a restart fails on it.

        - alert: CodeArtsRepoConfigWarning
          expr: |
            max by (kind) (
              codearts_repo_exporter_config_warnings{kind!~"unused_exception|connection"}
              or (last_over_time(codearts_repo_exporter_config_warnings{kind!~"unused_exception|connection"}[5m]) and on (job, instance) up == 0)
            ) > 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: The exporter's config has a warning of the kind {{ $labels.kind }}, so a setting may go unchecked.
            description: Open the exporter's /status, and correct what the warning names.

        # When nothing at all can be read, another alert has said so.
        # In the last case it is about to: failed scrapes delay ReadsFailing, which counts only the minutes that it has seen.
        - alert: CodeArtsRepoDiscoveryFailing
          expr: |
            count(
              (
                codearts_repo_discovery_up
                or (last_over_time(codearts_repo_discovery_up[5m]) and on (job, instance) up == 0)
              ) == 0
            )
            unless on () ALERTS{alertname="CodeArtsRepoCredentialRefused"}
            unless on () (ALERTS{alertname="CodeArtsRepoReadsFailing"} and on () max(project:codearts_repo_project_up:max) == 0)
            unless on () (
              count_over_time(fleet:codearts_repo_project_down:shared[15m:1m]) > 15 / 2
              and on () max(max_over_time(project:codearts_repo_project_up:max[15m])) == 0
            )
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: The exporter cannot list all CodeArts projects, so new ones go unwatched.
            description: Open the exporter's /status for the listing's error and its fix.

        - alert: CodeArtsRepoAllRolesSynced
          expr: |
            (
              project_setting:codearts_repo_member_setting:last_known{setting="all_roles"} == 1
              and on (project_id) project_setting:codearts_repo_member_setting:last_known{setting="sync_enabled"} == 1
              unless on (project_id) (project:codearts_repo_all_roles_checked:last_known or codearts_repo_policy_violation{setting="all_roles"})
            )
            * on (project_id) group_left (project_name, team) topk by (project_id) (1, project_team:codearts_repo_project_info:last_known)
          labels: {severity: warning}
          annotations:
            summary: Project {{ $labels.project_name }} has the all-roles switch on, which copies every member into its repositories.
            description: Switch it off in the project's Repo settings. If it is meant, give the project a policy that sets all_roles to true.

        # A value that flipped, or a synced role that is new to a project that is not. In VictoriaMetrics, changes() counts a first sample.
        # A setting that has been in violation meanwhile is left out, since PolicyViolation tells of it, and so is a new role
        # that a policy found missing. The extra minute is for a violation that ends a round early.
        - alert: CodeArtsRepoSettingChanged
          expr: |
            (
              (
                project_setting:codearts_repo_member_setting:last_known
                and max_over_time(project_setting:codearts_repo_member_setting:last_known[15m]) > min_over_time(project_setting:codearts_repo_member_setting:last_known[15m])
                or 1 + 0 * (
                  project_setting:codearts_repo_member_setting:last_known{setting="role"}
                  unless on (project_id, role_id) last_over_time(project_setting:codearts_repo_member_setting:last_known[15m] offset 15m)
                  and on (project_id) project_setting:codearts_repo_member_setting:last_known{setting="role"} offset 15m
                  and on (project_id, role_id) last_over_time(codearts_repo_member_role_sync_effective[15m]) == 1
                  unless on (project_id, role_name) last_over_time(project_setting:codearts_repo_policy_violation:last_known{role_id="", expected="on"}[16m])
                )
              )
              unless on (project_id, setting, role_id, role_name) last_over_time(project_setting:codearts_repo_policy_violation:last_known[16m])
            )
            * on (project_id) group_left (project_name, team) topk by (project_id) (1, project_team:codearts_repo_project_info:last_known)
          labels: {severity: info}
          annotations:
            summary: >-
              In project {{ $labels.project_name }},
              {{ if eq $labels.setting "role" }}sync of the role {{ $labels.role_name }}{{ else if eq $labels.setting "all_roles" }}the all-roles switch{{ else }}member sync{{ end }}
              has changed and is now {{ if eq $value 1.0 }}on{{ else }}off{{ end }}.
            description: If it corrects an excused setting, keep it, and prune the exception. If it ends an alert, keep it too. Otherwise ask the project's manager whether it was meant and, if not, change it back.
