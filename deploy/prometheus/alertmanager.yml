# An example for Alertmanager. Copy the template, the CodeArtsRepo route and the inhibit rule, and put in your own receivers.

# The path is relative to this file. A wrong one passes amtool check-config, and loses the message.
# With kube-prometheus-stack, put the template into alertmanager.templateFiles, and keep the chart's own templates line.
templates: [codearts_repo.tmpl]

route:
  receiver: platform
  routes:
    - matchers: ['alertname=~"CodeArtsRepo.+"']
      # Without a receiver of its own the route takes the root's, which in kube-prometheus-stack discards alerts.
      receiver: platform
      # Many projects with the same trouble are one message for each team.
      group_by: [alertname, team]
      # Longer than the rules' interval, since the alerts of one flip can come one evaluation apart.
      group_wait: 90s
      # PolicyViolation holds for 6 minutes. With a longer interval, a brief violation can go untold.
      group_interval: 5m
      routes:
        # One line for each team that has a receiver of its own.
        - {matchers: ['team="billing"'], receiver: billing}
        - {matchers: ['team="mobile"'], receiver: mobile}

# A flip that breaks the policy is one message.
inhibit_rules:
  - source_matchers: ['alertname=~"CodeArtsRepo(PolicyViolation|AllRolesSynced)"']
    target_matchers: ['alertname="CodeArtsRepoSettingChanged"']
    equal: [project_id]

# A WeCom, DingTalk or Feishu robot is no such webhook: it needs a bridge, and drops the message with no error.
# Without send_resolved, a violation that is corrected and returns is taken for the old one, and not told again.
receivers:
  - name: platform
    webhook_configs: [{url: "https://chat.example/platform", send_resolved: true}]
  - name: billing
    webhook_configs: [{url: "https://chat.example/billing", send_resolved: true}]
  - name: mobile
    wechat_configs:
      # The default text of ten alerts is too long for WeCom, and is lost.
      - message: '{{ template "codearts_repo.text" . }}'
        send_resolved: true
        corp_id: your-corp-id
        agent_id: "1000002"
        api_secret: your-secret
        to_party: "2"
