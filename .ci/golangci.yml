version: "2"
run:
  relative-path-mode: gomod
  build-tags: [e2e, soak]
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - exhaustive
    - forbidigo
    - gocognit
    - gocritic
    - gosec
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions:
        - (github.com/go-kit/log.Logger).Log
    exhaustive:
      default-signifies-exhaustive: true
    forbidigo:
      forbid:
        - pattern: ^time\.Sleep$
          msg: wait for an event, or use testing/synctest
    gocognit:
      min-complexity: 25
    gosec:
      excludes:
        - G104 # errcheck does this
        - G204 # tests and the benchmark start programs
        - G304 # reading the files that flags name is the job
        - G703 # likewise
    misspell:
      ignore-rules: [defualt] # the slip that draft must survive
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      - path: _test\.go # their secrets are made up
        text: G101
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
