version: "2"
run:
  allow-parallel-runners: true
linters:
  enable: [errorlint, misspell, nolintlint, unconvert, unparam, wastedassign]
  settings:
    misspell:
      ignore-rules: [manoeuvre]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
